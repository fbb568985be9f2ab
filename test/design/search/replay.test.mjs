import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { times } from "../../../src/base/vectors.ts";
import { EvaluationLog } from "../../../src/design/search/evaluation-log.ts";
import { noWork } from "../../../src/physics/electric/jacobian.ts";

/** A log whose records are kept in `store`. Each solve takes two forward solves, and a negative design fails. */
function opened(store = {}, options = {}) {
  const openLog = (name) => {
    store[name] ??= [];
    const own = store[name];
    return { earlier: [...own], append: (record) => own.push(record), keepFirst: (count) => own.splice(count) };
  };
  const log = new EvaluationLog({ openLog, mostEvaluations: 100, ...options });
  const events = [];
  const solver = { work: noWork(), forget: () => events.push("cold") };
  const ask = (x) =>
    log.answer({ x }, solver, async () => {
      events.push(x);
      solver.work.forwardSolves += 2;
      if (x < 0) throw new SolveError("Negative.");
      return [x];
    });
  return { log, events, ask, solver };
}

test("a resumed run solves again only since the last cold start, and counts no design twice", async () => {
  const store = {};
  const first = opened(store);
  for (const x of times(12, (k) => k)) await first.ask(x);
  expect(first.events).toEqual(["cold", ...times(10, (k) => k), "cold", 10, 11]);
  const { log, events, ask } = opened(store);
  for (const x of times(14, (k) => k)) expect(await ask(x)).toEqual([x]);
  expect([events, log.work.forwardSolves]).toEqual([["cold", "cold", 10, 11, 12, 13], 28]);
});

test("the design after a solve outside the log starts cold, in a resumed run too", async () => {
  const follow = async (store, last) => {
    const { events, ask, solver } = opened(store);
    await ask(1);
    solver.work.forwardSolves++;
    for (let x = 2; x <= last; x++) await ask(x);
    return events;
  };
  const store = {};
  expect(await follow(store, 2)).toEqual(["cold", 1, "cold", 2]);
  expect(await follow(store, 3)).toEqual(["cold", "cold", 2, 3]);
});

test("a question that is asked again gets the answer that it got that time", async () => {
  const store = {};
  const answers = async (...fresh) => {
    const [{ log, solver }, given] = [opened(store), []];
    for (const answer of fresh) given.push(await log.answer("same", solver, async () => answer));
    return given;
  };
  expect([await answers(1, 2), await answers(7, 8, 9)]).toEqual([
    [1, 2],
    [1, 2, 9],
  ]);
});

test("a stored failure fails again without a solve", async () => {
  const store = {};
  await expect(opened(store).ask(-1)).rejects.toThrow("Negative.");
  const { events, ask } = opened(store);
  await expect(ask(-1)).rejects.toThrow("Negative.");
  expect(events).toEqual(["cold"]);
});

test.each([
  [{ mostEvaluations: 2 }, "evaluation-limit"],
  [{ mostEvaluations: 1 }, "evaluation-limit"],
  [{ signal: AbortSignal.abort() }, "interrupted"],
])("a search is stopped only once it has a design to show: %j", async (options, status) => {
  const { log, ask } = opened({}, options);
  expect([await ask(1), await ask(2)]).toEqual([[1], [2]]);
  log.recordIteration({}, 0);
  await expect(ask(3)).rejects.toMatchObject({ status });
});

test("a resumed run tells of every record, stores only the new ones, and gives each the work so far", async () => {
  const [store, told] = [{}, []];
  const follow = async (path, options) => {
    const { log, ask } = opened(store, options);
    for (const x of path)
      await ask(x).then(
        () => log.recordIteration({ x }, x / 10),
        ({ message }) => log.recordFailure(message, { x }),
      );
  };
  await follow([1, -2]);
  await follow([1, -2, 3], { onRecord: ({ iteration }, done) => told.push([iteration, done]) });
  expect(told).toEqual([
    [0, 0.1],
    [1, 0],
    [1, 0.3],
  ]);
  expect(store["iterations.jsonl"]).toMatchObject([
    { iteration: 0, x: 1, evaluations: 2 },
    { iteration: 1, failure: "Negative.", design: { x: -2 } },
    { iteration: 1, x: 3, evaluations: 6 },
  ]);
});

test("an iteration that was solved but not yet logged is stored on resuming", async () => {
  const store = {};
  await opened(store).ask(1);
  const { log, ask } = opened(store);
  await ask(1);
  log.recordIteration({}, 0);
  expect(store["iterations.jsonl"]).toHaveLength(1);
});

test("an error that is not the solver's is passed on, and not stored as a failed design", async () => {
  const store = {};
  const slip = () => Promise.reject(new TypeError("A slip"));
  await expect(opened(store).log.answer(1, { work: noWork(), forget() {} }, slip)).rejects.toThrow(TypeError);
  expect(store["evaluations.jsonl"]).toEqual([]);
});
