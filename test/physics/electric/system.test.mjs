import { describe, expect, test } from "vitest";
import { maxAbs, sumOf } from "../../../src/base/vectors.ts";
import { Conservation } from "../../../src/physics/electric/conservation.ts";
import { OperatingPoints } from "../../../src/physics/electric/operating-points.ts";
import { StageEquations } from "../../../src/physics/electric/stage-equations.ts";
import { discretize } from "../../../src/physics/model/model.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, obeying, problemOf, stackOf } from "../small-problems.mjs";

/** At a field E, its value is base · (1 + E²/4), and its flux rises by base · (1 + 3E²/4). */
const law = (base) => obeying("power", { base, field: 2, exponent: 2 });
const under = (upper, mesh) => equationsOf(problemOf({ mesh, materials: { lower: material(3, 2), upper } }));
/** The potentials of the two free nodes, of the bottom and of the top. */
const stateOf = (middle, top) => Float64Array.of(middle, middle, 0, top);

test("the Jacobian has the slopes of current and charge, at each rate and field in turn", () => {
  const { system } = under(material(law(1), law(10)));
  const slopeOf = (matrix) => {
    const product = system.vector();
    system.discretization.matrices.multiply(matrix, [stateOf(1, 0)], [product]);
    return product[0] + product[1];
  };
  for (const [field, rate] of [
    [4, 0],
    [4, 2],
    [6, 2],
    [6, 2 + 1e-6],
  ]) {
    system.evaluate(stateOf(1, 1 + field));
    const rise = 1 + (3 * field ** 2) / 4;
    expect(slopeOf(system.assembleJacobian(rate))).toEqual(near(3 + rise + rate * (2 + 10 * rise), 1e-10));
  }
  expect(slopeOf(system.assembleCapacitance())).toEqual(near(2 + 280));
  expect(slopeOf(system.assembleJacobian(2 + 1e-6))).toEqual(near(31 + 2 * 282));
});

test("the quickest relaxation is by the slope of a law that rises, and by the value of one that falls", () => {
  const relaxationOf = (conductivity) => {
    const { system } = under(material(conductivity, 0.5));
    system.evaluate(stateOf(1, 5));
    return system.shortestRelaxation;
  };
  expect([law(1), law(1e-3), obeying("exponential", { base: 9, field: -8 })].map(relaxationOf)).toEqual(
    near([0.5 / 13, 2 / 3, 0.5 / (9 * Math.exp(-0.5))]),
  );
});

test("a condensed region conducts, stores and relaxes by its own constants, with their factors", () => {
  const scaled = (value, factor) => ({ ...obeying("constant", { value }), factor });
  const problem = problemOf({ materials: { lower: material(scaled(1, 3), scaled(4, 0.5)), upper: material(1, 5) } });
  const { system } = equationsOf(problem, { discretization: discretize([problem], []) });
  system.evaluate(stateOf(1, 5));
  expect([system.regions, system.current[2], system.charge[2], system.charge[3], system.shortestRelaxation]).toEqual([
    [],
    ...near([-3, -2, 20, 2 / 3]),
  ]);
  const { matrices } = system.discretization;
  expect([
    matrices.weightsAtNodes(system.linear.conductivity)[2],
    matrices.weightsAtNodes(system.linear.permittivity)[3],
  ]).toEqual(near([3, 5]));
});

test("a softened law sees a weaker field, and has the tangent that goes with that", () => {
  const { system } = under(material(law(1)));
  system.drive = 0.5;
  system.evaluate(stateOf(0, 8));
  const product = system.vector();
  system.applyTangent("conductivity", [stateOf(0, 1)], [product]);
  expect([system.current[3], product[3]]).toEqual(near([8 * 5, 13]));
});

describe("conservation", () => {
  /** The largest residual that passes at a free node, in powers of two. */
  const allowedBy = (holds) => {
    let left = 2 ** -60;
    while (holds(Float64Array.of(2 * left, 0, 0, 0))) left *= 2;
    return left;
  };

  test("allows a node more where a law is stiff, by the rate if it is a permittivity", () => {
    const allowed = (upper, rate) => {
      const { system } = under(upper);
      system.evaluate(stateOf(0, 100));
      const conservation = new Conservation(system);
      return allowedBy((residual) => conservation.holdsAtNodes(residual, rate, 1));
    };
    expect(allowed(material(law(1)), 0) / allowed(material(1), 0)).toBeGreaterThan(1000);
    expect(allowed(material(1, law(1)), 0)).toBe(allowed(material(1), 0));
    expect(allowed(material(1, law(1)), 64) / allowed(material(1, law(1)), 1)).toBe(64);
  });

  test.each([0, 1e-6])("follows a conductivity that the temperature has lowered, at the rate %d", (rate) => {
    const { system } = under(material(1));
    const conservation = new Conservation(system);
    const allowed = () => allowedBy((residual) => conservation.holdsAtNodes(residual, rate, 1.1));
    const before = allowed();
    for (const { conductivity } of system.regions) conductivity.secant.set(conductivity.secant.map((own) => own / 16));
    system.assembleLinear("conductivity");
    expect([allowed(), allowed()]).toEqual([before / 16, before / 16]);
  });

  test("leaves over a share of the currents that is 100 times the error, and a hundred thousandth at least", () => {
    const { system } = under(material(1e-6));
    system.evaluate(stateOf(0, 1));
    // The electrodes' currents are 1 µA together.
    const holds = (left, error) => new Conservation(system).holdsForStage(Float64Array.of(left, 0, 0, 0), 0, error, 1);
    expect([holds(0.9e-10, 1e-6), holds(1.1e-10, 1e-6), holds(0.9e-11, 1e-9), holds(1.1e-11, 1e-9)]).toEqual([
      true,
      false,
      true,
      false,
    ]);
    expect(holds(0.9e-11, 1e-14)).toBe(false);
  });
});

describe("operating points", () => {
  /** Sound at a field of 2, where the law has doubled. */
  function pointsOf(upper, rate) {
    const { system } = under(upper);
    const [region] = system.nonlinearRegions;
    const points = new OperatingPoints(region);
    system.evaluate(stateOf(0, 2));
    points.remember(rate);
    return { system, points, field: () => region.elements.field[0] };
  }

  test("tell a rise of current and charge together", () => {
    const { system, points } = pointsOf(material(law(1), 4), 0.5);
    system.evaluate(stateOf(0, 6));
    // From 2 + 2 to 10 + 2.
    expect([points.hasRisenBy(2.9), points.hasRisenBy(3.1)]).toEqual([true, false]);
  });

  test("begin at the field that gives the sound state's flux, if that is weaker than the potential's", () => {
    const { points, field } = pointsOf(material(law(1)), 0);
    points.begin(stateOf(0, 30));
    expect(field()).toEqual(near(6, 0.05));
    points.begin(stateOf(0, 1));
    expect(field()).toEqual(near(1));
  });

  test.each([
    ["conductivity", material(law(1), 1e-9), 1],
    ["permittivity", material(1e-9, law(1)), 3],
  ])("take the flux of a %s from its tangent, and follow to where the law gives that", (_, upper, rate) => {
    const { system, points, field } = pointsOf(upper, rate);
    points.begin(stateOf(0, 2));
    // The tangent gives 4 + 4 · 14 = 60 at a field of 16, and the law 1040.
    expect(points.follow(stateOf(0, 16))).toEqual(near(Math.log(1040 / 60)));
    const [own, residual] = [field(), system.vector()];
    expect(own).toEqual(near(6, 0.05));
    points.subtractFlux(residual);
    expect(residual[0] + residual[1]).toEqual(near(rate * (own + own ** 3 / 4 + (1 + 0.75 * own ** 2) * (16 - own))));
  });
});

test("Newton's steps are the same with the linear unknowns left out, which are filled in at the end", () => {
  const [whole, narrowed] = [false, true].map((narrows) => {
    const { system, jacobian, potentialOf } = under(material(law(1), 5), stackOf(5, 4));
    const [equations, potential] = [new StageEquations(system, jacobian), potentialOf((_, y) => y * y)];
    equations.start(potential, { rate: 2, history: potentialOf((x, y) => x - y) });
    equations.takeLaws();
    jacobian.factor(2);
    jacobian.inaccuracy = 1e-3;
    if (narrows) equations.narrow();
    const [{ first }, sizes] = [equations, []];
    for (const step of [0.5, 1]) {
      sizes.push(equations.findDirection());
      equations.moveTo(step);
      equations.takeLaws();
    }
    equations.complete();
    if (narrows) equations.narrow();
    expect([first > 0, equations.first]).toEqual([narrows, 0]);
    return { potential, residual: equations.residual, drift: equations.drift / (1e-3 * sumOf(sizes)) };
  });
  for (const key of ["potential", "residual"])
    expect(maxAbs(whole[key].map((value, i) => value - narrowed[key][i])), key).toBeLessThan(1e-10);
  expect([whole.drift, narrowed.drift > 1.01]).toEqual([0, true]);
});
