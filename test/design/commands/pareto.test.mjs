import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { quickCommand, undrawnCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf, near } from "../../support/reports.mjs";

const files = scratch();
// The upper layer's field is 16 − power/24, and the power runs from 96 W to 288 W between the bounds.
const STUDY = files.study(
  tunableLayers(files.mesh(layers()), {
    quantities: { field: { type: "maxField", region: "upper", radius: "0.2 m" }, power: { type: "joulePower" } },
    variables: { sigma: { path: "materials.upper.conductivity", min: 1, max: 9, scale: "log" } },
    minimize: { field: 1 },
    constraints: { power: { max: 110 } },
  }),
);
const pareto = (out, ...words) => quickCommand("pareto", STUDY, "--out", out, "--workers", "1", "--json", ...words);
const frontAt = (...powers) =>
  powers.map((power) => ({ quantities: { power: near(power, 2e-3), field: near(16 - power / 24, 2e-3) } }));

test("a front runs from just above the least losses to the free optimum, past the study's own limit", async () => {
  const out = files.fresh();
  const { status, json } = await undrawnCommand(
    "pareto",
    STUDY,
    "--out",
    out,
    "--workers",
    "1",
    "--json",
    "--points",
    "3",
  );
  expect([status, json.warnings]).toEqual([0, []]);
  expect(json).toMatchObject({ minimized: "field", against: "power", dominated: 0, start: { power: near(96) } });
  expect(json.front).toMatchObject(frontAt(1.02 * 96, Math.sqrt(1.02 * 96 * 288), 288));
  expect(json.evaluations).toBeGreaterThan(4);
  const rows = csvOf(out, "front");
  expect(rows.map((row) => row["power (W)"])).toEqual(json.front.map(({ quantities }) => quantities.power));
  expect((await solve(join(out, rows[1].study))).quantities.power).toEqual(near(rows[1]["power (W)"]));
});

test("given ends are kept to, the other limits hold, and a point out of reach is left out", async () => {
  const words = ["--points", "4", "--from", "75 W", "--to", "0.6 kW", "--set", "constraints.field.min=6 V/m"];
  const { status, json } = await pareto(files.fresh(), ...words);
  // Of 75, 150, 300 and 600 W the first cannot be met, and the last two both end at the limit on the field.
  expect([status, json.front.length + json.dominated]).toEqual([0, 3]);
  expect(json.front.slice(0, 2)).toMatchObject(frontAt(150, 240));
  expect(json.warnings).toEqual(["Point 1 is left out: its optimization ended as infeasible."]);
});

test("without a range there is no front", async () => {
  const { status, json } = await pareto(files.fresh(), "--points", "2", "--to", "90 W");
  expect([status, json.status, json.front]).toEqual([1, "incomplete", []]);
  expect(json.warnings).toEqual([
    expect.stringMatching(/^No range of power was found over which it trades against field/),
  ]);
});

test.each([
  [["--against", "powr"], /--against: .* to trade field against\. Did you mean "power"/],
  [["--against", "field"], /--against: name a loss/],
  [["--from", "2 mm"], /--from: "mm" is not a unit of power/],
  [["--to", "0 W"], /--to: must be positive/],
  [["--from", "5 W", "--to", "5 W"], /--from must be less than --to/],
  [["--set", "minimize.field=-1"], /minimize.field: a front needs a quantity that is minimized/],
  [["--set", "variables=null"], /there is nothing to optimize/],
])("%j is refused", async (words, message) => {
  expect(await pareto(files.fresh(), ...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
