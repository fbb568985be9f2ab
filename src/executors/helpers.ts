import { times } from "../base/vectors.js";
import { Crew, type Helper } from "../problem/crew.js";
import type { Study } from "../study/study.js";

/** Lends `use` a crew of `size` threads, this one among them. */
export async function withCrew<T>({ source }: Study, size: number, use: (crew: Crew) => Promise<T>): Promise<T> {
  if (size < 2) return use(new Crew());
  const { Piscina } = await import("piscina");
  // A pool for each, because a thread must get the same cases every time.
  const pools = times(
    size - 1,
    () =>
      new Piscina({
        filename: new URL("thread-entry.js", import.meta.url).href,
        name: "help",
        workerData: [source.path, source.text, source.overrides],
        minThreads: 1,
        maxThreads: 1,
      }),
  );
  try {
    return await use(
      new Crew(
        pools.map(
          (pool): Helper =>
            (shift) =>
              pool.run(shift),
        ),
      ),
    );
  } finally {
    await Promise.all(pools.map((pool) => pool.destroy()));
  }
}
