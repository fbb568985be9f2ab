import type { Piscina } from "piscina";
import { times } from "../../base/vectors.js";
import type { Study } from "../../design/study/study.js";
import { packageFile } from "../package-files.js";

/** Lends `use` some threads that know a study. Each is a pool of its own, because it keeps what it has solved. */
export async function withThreads<T>(
  { source }: Study,
  count: number,
  [entry, name]: [file: string, exported: string],
  use: (threads: Piscina[]) => Promise<T>,
): Promise<T> {
  if (count < 1) return use([]);
  const { Piscina } = await import("piscina");
  const filename = packageFile(`dist/${entry}`);
  const workerData = [source.path, source.text, source.overrides];
  const threads = times(count, () => new Piscina({ filename, name, workerData, minThreads: 1, maxThreads: 1 }));
  try {
    return await use(threads);
  } finally {
    await Promise.all(threads.map((thread) => thread.destroy()));
  }
}
