import { describe, expect, test, vi } from "vitest";
import { sumOf, times } from "../../../src/base/vectors.ts";
import { MOST_NODES } from "../../../src/device/geometry/mesh.ts";
import { canSplit, meshErrors, SplitMesh } from "../../../src/physics/accuracy/mesh-error.ts";
import { excessOf } from "../../../src/physics/accuracy/resolution.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { trace } from "../../../src/physics/model/trace.ts";
import { near } from "../../support/reports.mjs";
import { driven, gridOf, material, measure, problemOf, stackOf, thermalMaterial, warming } from "../small-problems.mjs";

/** The losses, but read as one of `values` on the mesh of four triangles and on each of its splits. */
function scripted(values, { smooth = 1, kind, level, isFelt = false } = {}) {
  const [losses, splits] = [measure("joulePower").kind, []];
  const create = (settings, system) => {
    const split = Math.log2(system.device.shape.mesh.triangles.length / 12) / 2;
    splits.push(split);
    return {
      ...losses.create(settings, system),
      ...(isFelt ? {} : { differentiate: () => false }),
      read: () => ({ value: values[split], smooth: smooth * values[split] }),
      level: () => level ?? values[split],
    };
  };
  return { kind: { ...losses, ...kind, create }, values: { at: 0 }, splits };
}

function errorsOf(changes, adapts = false, onStep = undefined) {
  const problem = problemOf(changes);
  const [model, split] = [new Model(problem, []), new SplitMesh({ only: problem })];
  const errors = meshErrors(split, "only", model, trace(model, [], 1e-6), { share: 1e-6, adapts, onStep });
  split.release();
  return errors;
}
const graded = (ratio) => ({ lower: material(1), upper: material({ axis: 1, values: [1, ratio] }) });

test("the error is 1.7 times the change on the split mesh, of either sign", () => {
  const { estimates, demands, unresolved } = errorsOf({
    quantities: { up: scripted([100, 102]), down: scripted([-50, -51]) },
  });
  expect(estimates).toMatchObject({
    up: { error: near(3.4), indicated: near(3.4), size: 100, cancels: false, reading: { value: 102 } },
    down: { error: near(1.7), size: 50 },
  });
  expect([demands, unresolved]).toEqual([[], []]);
});

test.each([
  [[100, 104.9], 1.7 * 4.9],
  [[100, 94.9, 92.9], 7.1 + 0.7 * 2],
  [[100, 120, 110, 116], 16 + 0.7 * 6],
])("a fixed mesh is split while a quantity changes by 5%, three times at most: %j", (values, error) => {
  const q = scripted(values);
  const { estimates } = errorsOf({ quantities: { still: scripted([1, 1, 1, 1]), q } });
  expect([q.splits, estimates.q.error, estimates.q.reading.value]).toEqual([
    [...values.keys()],
    near(error),
    values[1],
  ]);
});

test("a mesh that adapts is split once, and learns what its profiles and pictures demand", () => {
  const q = scripted([100, 120]);
  const { demands, unresolved } = errorsOf({ quantities: { q }, materials: graded(1e3) }, true);
  expect([q.splits, unresolved]).toEqual([[0, 1], []]);
  expect(demands.map(({ cause }) => cause)).toEqual(['the profile in "upper"', "the pictures", "the pictures"]);
  const [gentle] = errorsOf({ quantities: { q }, materials: graded(1.01) }, true).demands;
  expect(excessOf(stackOf(1), gentle)).toEqual(near(1));
});

test.each([
  [3.9, 1],
  [4.1, 2],
  [8.1, 3],
])("a fixed mesh that is %d times too coarse for a profile is split %i times, to within twice", (excess, splits) => {
  const q = scripted([1, 1, 1, 1]);
  const { unresolved } = errorsOf({ quantities: { q }, materials: graded(Math.exp(0.35 * excess)) });
  expect([q.splits.at(-1), unresolved]).toEqual([splits, []]);
});

test("so it is for a prescribed temperature that a conductivity follows", () => {
  const q = scripted([1, 1, 1, 1]);
  // Across the upper cube, ln σ rises by 3.5.
  const radial = { innerRadius: 1e3, inner: 300, outerRadius: 1e3 + 1, outer: 335 };
  errorsOf({
    quantities: { q },
    mesh: { ...stackOf(1), coordinates: stackOf(1).coordinates.map((at, k) => at + (k % 2 ? 0 : 1e3)) },
    symmetry: { radial: 0, factor: 1 },
    temperature: { uniform: 300, regions: {}, radial },
    materials: { lower: material(1), upper: material(warming(1, 0.1)) },
  });
  expect(q.splits).toEqual([0, 1, 2]);
});

describe("on many steps", () => {
  /** `Model` is given few steps, and the work is judged by many. */
  function errorsOn(steps, { adapts = false, ...changes }) {
    const problem = problemOf(changes);
    const [model, split] = [new Model(problem, [], [0, 1]), new SplitMesh({ only: problem })];
    const briefly = (own) => ({
      coarse: own.coarse,
      modelOf: (loadCase, _, whole) => own.modelOf(loadCase, model.times, whole),
      get next() {
        return briefly(own.next);
      },
    });
    const options = { share: 1e-6, adapts };
    return meshErrors(briefly(split), "only", model.on(times(steps, (k) => k)), trace(model, [], 1e-6), options);
  }

  test("a fixed mesh has no indicators beyond 30,000 nodes times steps, of which a period counts five times", () => {
    const hasIndicator = (steps, more) =>
      errorsOn(steps, { quantities: { q: scripted([1, 1]) }, ...more }).estimates.q.indicator !== undefined;
    const periodic = { time: { start: "periodic" } };
    expect([hasIndicator(1250), hasIndicator(1251), hasIndicator(1251, { adapts: true })]).toEqual([true, false, true]);
    expect([hasIndicator(250, periodic), hasIndicator(251, periodic)]).toEqual([true, false]);
  });

  test("without indicators, the split mesh starts from the potential of the coarse one", () => {
    const solve = vi.spyOn(Model.prototype, "solve");
    errorsOn(1251, {});
    const [[, { start }], { value }] = [solve.mock.lastCall, solve.mock.results.at(-1)];
    solve.mockRestore();
    expect([...start]).toEqual(near(value.trajectory.at(0)));
  });

  test("it is not split beyond 400,000, and names what it then does not resolve", () => {
    const unresolvedOn = (steps) => errorsOn(steps, { materials: graded(Math.exp(0.35 * 5)) }).unresolved;
    expect([unresolvedOn(4100), unresolvedOn(4200)]).toEqual([[], ['the profile in "upper"']]);
  });
});

describe("where the field turns a corner", () => {
  const estimateOf = (values, options) =>
    errorsOf(
      {
        mesh: gridOf({
          across: 1,
          up: 2,
          regionOf: (_, v) => (v < 0.5 ? "lower" : "upper"),
          curves: { bottom: (_, v) => v === 0, top: (u, v) => u === 1 && v > 0.5 },
        }),
        quantities: { q: scripted(values, { isFelt: true, ...options }) },
      },
      true,
    ).estimates.q;
  const sizeOf = ({ indicator }) => sumOf(indicator.parts.map(Math.abs));

  test("two meshes that agree by chance still err by the norm of the parts and a tenth of their sum", () => {
    const estimate = estimateOf([100, 100]);
    expect(estimate.error).toBeGreaterThan(1);
    expect(estimate.error).toEqual(near(Math.hypot(...estimate.indicator.parts) + sizeOf(estimate) / 10));
  });

  test("the parts of a p-norm are scaled down to its maximum", () => {
    expect(sizeOf(estimateOf([100, 100], { smooth: 4 }))).toEqual(near(sizeOf(estimateOf([100, 100])) / 4));
  });

  test("of a rate that nearly cancels, refining removes no more than three times the parts", () => {
    const [cancelling, ...others] = [
      { level: 1e6, kind: { positive: false, isRate: true } },
      { level: 1e6, kind: { positive: false } },
      { kind: { positive: false, isRate: true } },
    ].map((options) => estimateOf([100, 1100], options));
    expect(cancelling).toMatchObject({ cancels: true, error: near(1700), indicated: near(3 * sizeOf(cancelling)) });
    expect(others.map(({ cancels, indicated }) => [cancels, indicated])).toEqual([
      [true, near(1700)],
      [false, near(1700)],
    ]);
  });
});

describe("a temperature that strays within the elements at its peak", () => {
  /** The rise is 8 y (2 − y), which strays by 2 K. Its peak is read as `rise` on every mesh. */
  function heatedBy(rise, adapts) {
    const { kind } = scripted([300 + rise, 300 + rise]);
    const create = (...given) => {
      const quantity = kind.create({ at: 0 }, given[1]);
      return { ...quantity, read: () => ({ ...quantity.read(), point: [0, 1] }) };
    };
    const both = (own) => ({ lower: own, upper: own });
    const changes = {
      materials: both(material(1)),
      thermalMaterials: both(thermalMaterial(1)),
      electrodes: [driven("bottom", 0), driven("top", 8)],
      heat: { top: { temperature: 300 }, bottom: { temperature: 300 } },
      quantities: { q: { kind: { ...measure("maxTemperature").kind, create }, values: { region: "upper" } } },
    };
    return errorsOf(changes, adapts);
  }

  test("by over a tenth of its rise errs by that much, which the indicator does not remove", () => {
    expect(heatedBy(17).estimates.q).toMatchObject({ error: near(2, 0.1), indicated: 0 });
    expect(heatedBy(23).estimates.q.error).toBe(0);
  });

  test("is straightened to a fortieth of its rise if the mesh adapts", () => {
    const [demand] = heatedBy(20, true).demands;
    expect([demand.cause, excessOf(stackOf(1), demand)]).toEqual(['the temperatures in "upper"', near(2, 0.07)]);
  });
});

test("the steps on the split mesh are counted off", () => {
  const told = [];
  errorsOf(
    { quantities: { q: scripted([1, 1]) }, time: { end: 1, steps: 2, scheme: "sdirk2" } },
    false,
    (step, steps) => told.push(`${step}/${steps}`),
  );
  expect(told).toEqual(["0/2", "1/2", "2/2"]);
});

test("a mesh can be split if four times its nodes are allowed", () => {
  const withNodes = (nodes) => ({ device: { shape: { mesh: { coordinates: { length: 2 * nodes } } } } });
  expect([0, 1].map((more) => canSplit(withNodes(MOST_NODES / 4 + more)))).toEqual([true, false]);
});
