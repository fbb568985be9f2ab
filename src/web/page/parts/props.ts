import type { Workbench } from "../workbench.js";

/** What every part of the page is given. It draws itself again when a signal that it has read changes. */
export interface Props {
  bench: Workbench;
}
