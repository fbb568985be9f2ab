import { expect, test } from "vitest";
import { Prefetcher } from "../../../src/design/search/prefetcher.ts";

/** A thread that answers after a moment, unless it is stopped or the question is negative. */
const thread = {
  run: (question, { signal }) =>
    new Promise((answer, fail) => {
      signal.addEventListener("abort", fail);
      setTimeout(() => (question < 0 ? fail(new Error("lost")) : answer(`there ${question}`)), 20);
    }),
};
const here = async () => "here";

test("an answer is taken from the other thread only if it is to the same question", async () => {
  const ahead = new Prefetcher(thread);
  ahead.begin("last", 1);
  ahead.begin("last", 2);
  ahead.begin("first", 3);
  expect(await ahead.take("last", 2, here)).toBe("there 2");
  expect(await ahead.take("first", 4, here)).toBe("here");
  expect(await ahead.take("other", 2, here)).toBe("here");
});

test("it is worked out here if the thread fails, if there is none, or if the run is stopped", async () => {
  const [ahead, alone, stop] = [new Prefetcher(thread), new Prefetcher(), new AbortController()];
  for (const own of [ahead, alone]) own.begin("failing", -1);
  expect(await Promise.all([ahead, alone].map((own) => own.take("failing", -1, here)))).toEqual(["here", "here"]);
  ahead.begin("stopped", 1);
  const waiting = ahead.take("stopped", 1, here, stop.signal);
  stop.abort();
  expect(await waiting).toBe("here");
});
