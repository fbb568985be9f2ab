import { describe, expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { quickCommand } from "../../node/shortcuts.mjs";
import { plates } from "../../support/drawings.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, SIDES, tunableLayers } from "../../support/meshes.mjs";

const files = scratch();
const MESH = files.mesh(layers({ curves: { ...SIDES, seam: (_, v) => v === 0.5 } }));
const LAYERS = files.study(tunableLayers(MESH));
const WARM = { conductivity: 1, relativePermittivity: 2, thermalConductivity: 1e3 };
const HEATED = files.study(
  tunableLayers(MESH, {
    materials: { upper: WARM, lower: WARM },
    heat: { boundaries: { top: { temperature: "20 °C" } } },
  }),
);
const DRAWN = files.study(plates({ refinement: 0.2 }, { solver: { estimate: false } }));

/** Changes are written as for --set, with " & " between them. */
const solving = (study, changes) =>
  quickCommand(
    "solve",
    study,
    "--json",
    "--out",
    files.fresh(),
    ...changes.split(" & ").flatMap((change) => ["--set", change]),
  );

/** Each line of `rows` is some changes, an arrow, and what must be said of them. */
const casesIn = (rows) =>
  rows
    .trim()
    .split("\n")
    .map((row) => row.trim().split(" → "));

function refuses(study, rows) {
  test.each(casesIn(rows))("%s is refused", async (changes, words) => {
    expect(await solving(study, changes)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });
}

function warns(study, rows) {
  test.each(casesIn(rows))("%s earns a warning", async (changes, words) => {
    const { status, json, stderr } = await solving(study, changes);
    expect([status, json?.warnings], stderr).toEqual([0, [expect.stringContaining(words)]]);
  });
}

const SINE = "electrodes.top={sine: {amplitude: 1, frequency: 1}}";
const SPAN = "time={end: 1, steps: 4}";
const THERMAL = "materials.upper.thermal={law: exponential, coefficient: 0.01}";

test.each([LAYERS, HEATED, DRAWN].map((study, k) => [k + 1, study]))(
  "study %d is sound as it stands",
  async (_, study) => {
    expect((await solve(study)).warnings).toEqual([]);
  },
);

describe("geometry", () => {
  refuses(
    LAYERS,
    `geometry.axis=x → geometry.axis: a planar device has no axis
    geometry.symmetry=axisymmetric & geometry.depth=2 → geometry.depth: an axisymmetric device has no depth
    geometry.unit=kV → geometry.unit: "kV" is not a unit of length
    geometry.refinement=3 → must be 1, 2, 4 or 8
    geometry.meshedAt.w=1 → geometry.meshedAt.w: is not a dimension
    geometry.shapes.s={direction: [0, 1]} → needs either move or stretch
    geometry.shapes.s={move: seam, stretch: seam, direction: [0, 1]} → needs either move or stretch
    geometry.shapes.s={move: seam, direction: [0, 0]} → must not be [0, 0]
    geometry.shapes.s={stretch: seam, direction: [0, 1]} → has no extent in its direction
    geometry.shapes.s={stretch: saem, direction: [0, 1]} → s.stretch: the mesh has no curve or region "saem". Did you mean "seam"`,
  );
  refuses(
    DRAWN,
    `geometry.tolerance=1% → takes either refinement or tolerance
    geometry.refinement=null & geometry.tolerance=0.21 → geometry.tolerance: must be at most 20%
    geometry.dimensions={sin: 2} → not that of a function
    geometry.curves.c=[[1, 1]] → must be a path
    geometry.curves.c=[{to: [1, 1]}, [2, 2]] → a path begins with a point
    geometry.curves.c=[[1, 1], {spline: [2, 2]}] → must be a list of points
    geometry.curves.c={centre: [50, 50], radios: 5} → Did you mean "radius"
    geometry.curves.c={centre: [50, 50], radius: 0} → has no positive radius
    geometry.curves.c=[[9, 9], {to: [20, 9], fillet: 1}] → so there is no corner to round
    geometry.curves.c=[[9, 9], {to: [20, 9], fillet: -1}, [20, 20]] → is negative
    geometry.curves.c=[[9, 9], {spline: [[9, 9], [20, 20]]}] → has the point (9, 9) mm twice in a row
    geometry.curves.c=[[9, true], [20, 9]] → must be a number or an expression
    geometry.curves.hv.2=[1, 1] → "2" is not a position in that list
    geometry.regions={} → geometry.regions: needs at least one entry`,
  );
  warns(
    DRAWN,
    `geometry.unit=km → Is km its unit?
    geometry.curves.c=[[50, 0], [50 + sin(30), 100]] & geometry.regions.gas=[[3, 3], [97, 3]] → takes 30 as radians
    geometry.dimensions={ tilt: -30 } & geometry.curves.c=[[50, 0], [50 + sin(tilt), 100]] & geometry.regions.gas=[[3, 3], [97, 3]] → takes -30 as radians
    geometry.tolerence=null → there is no such key, so nothing is removed
    geometry.dimensions={w: 2 mm} → no curve uses it`,
  );
});

describe("materials and electrodes", () => {
  refuses(
    LAYERS,
    `materials.upper.conductivity=0 & variables=null → must be greater than 0, since the conductivities decide
    materials.lower.conductivity=null → lower.conductivity: is missing, since
    materials.lower.conductivity=-1 → must be greater than 0
    materials.lower.conductivity={along: r, values: [1, 2]} → must be x or y for a planar device
    materials.lower.heatCapacity=1e6 → goes with a thermalConductivity
    materials.lower=null → the region "lower" has no material. Add one, or list it under electrodes
    materials.other={conductivity: 1, relativePermittivity: 1} → the mesh has no region "other"
    electrodes.lfet={dc: 0} → the mesh has no curve or region "lfet". Did you mean "left"
    electrodes.upper={dc: 8} → its elements already have the material "upper"
    electrodes.left={dc: 0} → shares the node at (0, 1000) mm with "top"
    electrodes.seam={dc: 1, floating: true} → cannot float and have a voltage
    electrodes.seam={floating: 1} → must be true or false`,
  );
  warns(
    LAYERS,
    `${THERMAL} → is taken at 20 °C
    materials.lower={conductivity: 1, relativePermittivity: 5} → their permittivities differ, but a DC field follows
    materials.lower={conductivity: 1e9, permittivity: 2} → Did you mean the key relativePermittivity?`,
  );
});

describe("loads", () => {
  refuses(
    LAYERS,
    `time={end: 1, firstStep: 0.1} → time.firstStep: goes with steps
    time={end: 1, tolerance: 0.21} → time.tolerance: must be at most 20%
    start=periodic → a periodic run needs a time span
    ${SINE} & start=periodic & time.end=0.5 → the voltage of "top" does not repeat after time.end, 500 ms
    ${SINE} & start=periodic & time.end=1.01 → does not repeat
    electrodes.top={pulses: {amplitude: 1, frequency: 1, rise: 0.1}} & time.end=3e4 → Shorten time.end
    ${SPAN} & electrodes.top.lightning={crest: 1, start: -1} → must be at least 0
    ${THERMAL} & temperature={regions: {uper: 300}} → there is no material "uper". Did you mean "upper"
    ${THERMAL} & temperature.radial={innerRadius: 1, outerRadius: 2, inner: 300, outer: 300} → needs an axisymmetric device
    ${THERMAL} & temperature.radial={innerRadius: 1, outerRadius: 1, inner: 300, outer: 300} → must exceed innerRadius
    cases.a.electrodes.top={floating: true} → must float in all cases or in none
    cases.a.electrodes.top={dc: 0} → cases.a: no two electrodes differ
    electrodes.top.lightning={crest: 1, start: 1e9 s} & time.end=2e9 → changes too quickly to be timed so late
    cases.a.start=periodic → cases.a: a periodic run needs a time span
    cases={a@b: {}} → a case needs a name without "@"`,
  );
  warns(
    LAYERS,
    `time={end: 0, steps: 3} → ends at 0 s, so it has no steps
    temperature=50 °C → has no effect, because no material has a thermal law
    ${THERMAL} & temperature=70 → Did you mean "70 °C"?
    ${SPAN} & electrodes.top.lightning={crest: 1, start: 1} → begins only after time.end, 1 s
    cases.a.electrodes.top={dc: 1, lightning: {crest: 1}} → cases.a: has no time span`,
  );
});

describe("quantities", () => {
  refuses(
    LAYERS,
    `quantities={} → needs at least one quantity
    quantities.q={region: upper} → needs the key type
    quantities={a@b: {type: joulePower}} → this name is reserved
    quantities.meshDistortion={type: joulePower} → this name is reserved
    quantities.middle.point=[2, 0.5] → the probe at (2000, 500) mm is outside the mesh
    quantities.middle.point=[2] → must be [x, y]
    quantities.power.region=uper → there is no region "uper" with a material
    quantities.q={type: charge, electrode: seam} & electrodes.seam={floating: true} → no electrode "seam" with a voltage
    quantities.q={type: meanField, from: [0, 0], to: [0, 0]} → its two points must differ
    quantities.q={type: jouleEnergy} → is an integral over time
    quantities.q={type: runawayMargin} → needs the temperature to be solved
    quantities.q={type: current, electrode: top} & start=electrostatic → needs a time step to lead up to it
    quantities.q={type: capacitance, electrode: bottom} → divides by the electrode's voltage
    quantities.power.cases=[] → must not be empty
    quantities.power.region=elsewhere → Choose from upper, lower
    quantities.power.cases=[hot] → there is no case "hot". There are none
    quantities.power.at=1 & cases={a: {time: {end: 2}}, b: {time: {end: 0.5}}} → after the end of the case "b", 500 ms`,
  );
  warns(
    LAYERS,
    `quantities.q={type: jouleEnergy, cases: [a, b]} & cases={a: {}, b: {time: {end: 1, steps: 1}}} → "a" is left out`,
  );
});

describe("variables, limits and tolerances", () => {
  refuses(
    LAYERS,
    `variables.sigma.min=30 → sigma.max: must be greater than min
    variables.sigma.smoothness=1 → applies to a profile or a list only
    variables.other={path: materials.upper.conductivity, min: 1, max: 2} → is already the path of "sigma"
    variables.sigma.min=0 → sigma.min: must be
    ${THERMAL} & variables.c={path: materials.upper.thermal.coefficient, min: -1, max: 1, scale: log} → must be positive for scale: log
    constraints.power={} → needs max or min
    constraints.power={max: 2, min: 2} → power.max: must be greater than min
    constraints.power={max: 0} → power.max: must be greater than 0
    minimize={power@hot: 1} → there is no such quantity
    tolerances.sigma=100% → must be less than 100%
    tolerances.sigma=0 → must be greater than 0
    tolerances.sigma=2 mm → is not a unit of conductivity`,
  );
  warns(LAYERS, "tolerances={sigma: 1000} → reaches below 0, where this number means nothing");
  warns(LAYERS, 'tolerances={sigma: 1%, materials.upper.conductivity: 2%} → scatters the same number as "sigma"');
});

describe("heat", () => {
  const CAPACITIES = "materials.upper.heatCapacity=1e6 & materials.lower.heatCapacity=1e6";
  const CYCLE = "heat.boundaries.top.temperature={points: [[0, 300], [1, 310]]";
  refuses(
    HEATED,
    `heat.boundaries.left={} → needs a temperature, a transfer with an ambient, a flux or a power
    heat.boundaries.top.flux=1 → has a given temperature, so its other keys
    heat.boundaries.left={transfer: 5} → needs both transfer and ambient
    heat.boundaries.left={ambient: 300} → needs both transfer and ambient
    heat.boundaries.lfet={flux: 1} → the mesh has no curve or region "lfet"
    heat.boundaries.upper={flux: 1} → is a region, which takes a temperature or a power
    heat.boundaries.top={flux: 1} → no heat can leave "upper", so it has no steady state. Give
    heat.boundaries.left={flux: 1} & geometry.symmetry=axisymmetric → lies on the axis
    heat.boundaries.bottom={flux: 1} & materials.lower.thermalConductivity=null → touches no region with a thermalConductivity
    materials.upper.thermalConductivity=null & materials.lower.thermalConductivity=null → none has a thermalConductivity
    ${SPAN} → needs a heatCapacity
    ${CYCLE}, period: 0.9} → is shorter than its points
    ${CYCLE}} & ${SINE} & ${SPAN} & start=periodic → follows a load cycle
    heat.boundaries.top.temperature={points: [[1, 300], [1, 310]]} → must be later than the pair before it
    heat.boundaries.top.temperature={points: [[1, 300]]} → must be two or more pairs
    quantities.q={type: maxTemperature, region: lower} & materials.lower.thermalConductivity=null → no region "lower" with a thermalConductivity
    quantities.q={type: runawayMargin} & start=electrostatic → is defined for start: dc alone
    quantities.q={type: runawayMargin} & electrodes.top.dc=0 → is a factor on the voltages of a DC start
    tolerances={heat.boundaries.top.temperature: 2} → give the scatter of a temperature as a percentage`,
  );
  warns(
    HEATED,
    `materials.lower.thermalConductivity=null → materials.lower: has no thermalConductivity
    heat.boundaries.top={flux: 1} & ${SPAN} & ${CAPACITIES} → starts at the prescribed temperature instead`,
  );
});

test("of very many faults forty are shown, and the rest are counted", async () => {
  const { stderr } = await solving(LAYERS, Array.from({ length: 43 }, (_, k) => `solver.key${k}=1`).join(" & "));
  expect(stderr.trim().split("\n").slice(39)).toEqual([expect.stringContaining("unknown key"), "… and 3 more."]);
});
