import type { Point } from "../base/settings.js";
import { formatValue } from "../base/units.js";
import { locate } from "../geometry/locate.js";
import { describePoint } from "../geometry/mesh.js";
import { arcLengths, curvePaths } from "../geometry/paths.js";
import { quantityKinds } from "../quantities/kinds.js";
import { type QuantitySpec, settingsOfType } from "../quantities/quantity.js";
import { SAME_INSTANT } from "../time/grid.js";
import { type Context, soundEntries } from "./context.js";
import type { Geometry } from "./geometry/geometry.js";
import type { Load } from "./loads.js";
import { type Place, suggest } from "./schema/place.js";
import { ONLY_CASE } from "./study.js";

export interface Measured {
  spec: QuantitySpec;
  cases: string[];
}

function checkPlaces(
  { data }: Context,
  { kind, values }: QuantitySpec,
  { shape, dimensions }: Geometry,
  place: Place,
): void {
  const { mesh } = shape;
  const xy = shape.place(dimensions);
  for (const [key, { type }] of Object.entries(kind.settings)) {
    const name = values[key] as string;
    if (name === undefined) continue;
    if (type === "point" && !locate(xy, mesh.triangles, values[key] as Point)) {
      place
        .at(key)
        .fail(
          `the probe at ${describePoint(values[key] as Point)} is outside the mesh. Check its unit and the order [x, y]`,
        );
    } else if (type === "region" && data.materials && !Object.hasOwn(data.materials, name)) {
      place.at(key).fail(`there is no region "${name}" with a material. ${suggest(name, Object.keys(data.materials))}`);
    } else if (type === "curve" && !mesh.curves.has(name)) {
      place.at(key).fail(`the mesh has no curve "${name}". ${suggest(name, [...mesh.curves.keys()])}`);
    } else if (type === "curve" && "window" in values) {
      const longest = Math.max(...curvePaths(mesh, name).map((path) => arcLengths(xy, path)[path.length - 1]));
      if ((values.window as number) > longest * (1 + 1e-9))
        place.at("window").fail(`must not exceed the curve's length, ${formatValue(longest, "length")}`);
    }
  }
  const points = settingsOfType<Point>({ kind, values }, "point");
  if (new Set(points.map(String)).size < points.length) place.fail("its two points must differ");
}

export function buildQuantities(
  context: Context,
  geometry: Geometry | undefined,
  loads: Record<string, Load>,
): Record<string, Measured> {
  const { data, root } = context;
  const measured: Record<string, Measured> = {};
  const caseNames = Object.keys(data.cases ?? {});
  const timesAreSound = root.at("time").isSound && root.at("cases").isSound;
  if (data.quantities && Object.keys(data.quantities).length === 0)
    root.at("quantities").fail("needs at least one quantity");
  for (const [name, { type, cases: listed, ...values }, place] of soundEntries(
    data.quantities,
    root.at("quantities"),
  )) {
    const spec = { kind: quantityKinds[type], values };
    if (name.includes("@") || name === "meshDistortion")
      place.fail('this name is reserved or has an "@". Choose another');
    if (geometry) checkPlaces(context, spec, geometry, place);
    for (const unknown of (listed ?? []).filter((loadCase) => !caseNames.includes(loadCase))) {
      place.at("cases").fail(`there is no case "${unknown}". ${suggest(unknown, caseNames)}`);
    }
    const cases = Object.keys(loads).filter(
      (loadCase) => (listed?.includes(loadCase) ?? true) && (!spec.kind.integrated || loads[loadCase].time.end > 0),
    );
    if (timesAreSound && place.isSound && cases.length === 0)
      place.fail("is an integral over time, so it needs a time span. Add time, or use joulePower");
    for (const steady of (listed ?? []).filter((loadCase) => loadCase in loads && !cases.includes(loadCase)))
      place
        .at("cases")
        .warn(`"${steady}" has no time span to integrate over, so it is left out. Give that case a time`);
    const latest = Math.max(0, ...settingsOfType<number>(spec, "time"));
    const short = cases.find((loadCase) => latest > loads[loadCase].time.end * (1 + SAME_INSTANT));
    if (timesAreSound && short !== undefined) {
      const end = formatValue(loads[short].time.end, "time");
      place
        .at("at")
        .fail(
          short === ONLY_CASE
            ? `is after time.end, ${end}. Change one of them`
            : `is after the end of the case "${short}", ${end}. List the cases that it applies to under cases`,
        );
    }
    measured[name] = { spec, cases };
  }
  return measured;
}
