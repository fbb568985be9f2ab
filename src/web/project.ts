/** A study's files, by the name that the study gives each, or by its own name if it was dropped in. */
export type StudyFiles = Map<string, Uint8Array>;

/** All that the workbench holds of one study. */
export interface Project {
  /** The name of its file, without a folder. */
  name: string;
  text: string;
  files: StudyFiles;
}
