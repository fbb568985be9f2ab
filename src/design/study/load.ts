import { InputError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import type { Shape } from "../../device/geometry/mesh.js";
import { looksGarbled } from "../../formats/text.js";
import { checkStudySize } from "../../formats/yaml.js";
import type { Device } from "../../physics/electric/device.js";
import type { Problem } from "../../physics/model/model.js";
import { meshDistortion } from "../../physics/quantities/mesh-distortion.js";
import { checkAssignment } from "./assignment.js";
import { checkCoatings, lendThermalConstants } from "./coatings.js";
import { attempt, type Context } from "./context.js";
import { withCurveLists } from "./curve-lists.js";
import { separateFloatingCopies } from "./floating-copies.js";
import { buildFormulas } from "./formulas.js";
import { buildGeometry } from "./geometry/build.js";
import { keepKinds } from "./geometry/dimensions.js";
import type { Geometry } from "./geometry/geometry.js";
import { checkTemplateBounds } from "./geometry/template.js";
import { buildGoal } from "./goal.js";
import { buildHeat, checkHeat } from "./heat.js";
import { type Host, hostWith } from "./host.js";
import { buildLoads, type Load, openCurvesOf, warnOfStart } from "./loads.js";
import { buildMaterials } from "./materials.js";
import { checkOpenSpace } from "./open-space.js";
import { buildOrders } from "./order.js";
import { buildQuantities, checkZone } from "./quantities.js";
import { STUDY_VERSION, studyDefinition } from "./schema/definition.js";
import { type Findings, Place } from "./schema/place.js";
import { Source, valueAt } from "./source.js";
import type { Study, StudyQuantity } from "./study.js";
import { buildTolerances, buildVariables } from "./variables.js";

const [MOST_ERRORS_SHOWN, MOST_ERRORS_SOUGHT] = [40, 300];

function refusalOf(source: Source, { errors, warnings }: Findings): InputError {
  const lines = source.describe(errors.slice(0, MOST_ERRORS_SOUGHT));
  const more =
    lines.length > MOST_ERRORS_SHOWN
      ? [`… and ${Math.max(lines.length, errors.length) - MOST_ERRORS_SHOWN} more.`]
      : [];
  // A warning often explains an error.
  const hints = source.describe(warnings.slice(0, MOST_ERRORS_SHOWN)).map((warning) => `Warning: ${warning}`);
  return new InputError([...lines.slice(0, MOST_ERRORS_SHOWN), ...more, ...hints].join("\n"));
}

/** A file's name without its folder and its extension. */
export const nameOf = (path: string): string => path.replace(/^.*[/\\]/, "").replace(/(?<=.)\.[^.]*$/, "");

/**
 * Reads and checks a study. All faults come in one error. `path` names it in messages, and the host finds its files
 * beside that. `overrides` are texts of the form dotted.path=value.
 */
export function studyFromText(
  path: string,
  text: string,
  overrides: string[] = [],
  host: Host = hostWith(new Map()),
): Study {
  checkStudySize(path, text);
  const source = new Source(path, text, overrides);
  if (typeof source.tree.version === "number" && source.tree.version > STUDY_VERSION) {
    throw new InputError(
      source.describe([{ path: ["version"], message: "this study is for a newer fieldgrade. Update fieldgrade" }])[0],
    );
  }
  const root = new Place();
  if (looksGarbled(text))
    root.warn("its letters look garbled, as if from a code page other than Windows-1252. Save it as UTF-8");
  keepKinds(source);
  const data = studyDefinition.read(source.tree, root);
  const context: Context = { data, root, studyPath: path, host };

  if (root.findings.errors.length > MOST_ERRORS_SOUGHT) throw refusalOf(source, root.findings);

  separateFloatingCopies(context);
  const geometry = buildGeometry(context);
  const materials = buildMaterials(context, geometry ? geometry.symmetry.radial : 0);
  const { boundaries, byCase } = buildHeat(context);
  const construction = { ...materials, boundaries, dimensions: geometry?.dimensions ?? {} };
  const loads = buildLoads(context, geometry, byCase);
  const measured = buildQuantities(context, geometry, loads);
  const variables = buildVariables(context, construction);
  const tolerances = buildTolerances(context, construction);
  const ofField = mapValues(measured, ({ spec: { kind }, cases }): StudyQuantity => ({ ...kind, cases }));
  const formulas = geometry ? buildFormulas(context, ofField, geometry.coordinates, variables) : new Map();
  const written = Object.keys(data.quantities ?? {}).map((name) => [name, formulas.get(name) ?? ofField[name]]);
  const quantities: Study["quantities"] = Object.fromEntries(written.filter(([, quantity]) => quantity));
  const goal = buildGoal(context, quantities, geometry?.coordinates.measures);
  for (const { limit, quantity } of buildOrders(context, variables)) {
    goal.limits.push(limit);
    formulas.set(limit.name, quantity);
    quantities[limit.name] = quantity;
  }
  const lists = Object.values(measured).flatMap(({ curves = [] }) => (curves.length > 1 ? [curves] : []));
  if (geometry) checkAssignment(context, geometry.shape.mesh);
  if (geometry && "template" in data.geometry) checkTemplateBounds(context, geometry, variables);

  const { errors, warnings, files } = root.findings;
  const open = openCurvesOf(data);
  const deviceUnder = (load: Omit<Load, "time">, shape: Shape): Device => ({
    ...construction,
    ...load,
    shape,
    open,
    symmetry: (geometry as Geometry).symmetry,
  });
  if (geometry && errors.length === 0) {
    const device = deviceUnder(Object.values(loads)[0], geometry.shape);
    checkCoatings(context, device);
    checkOpenSpace(context, device, loads);
    if (errors.length === 0) lendThermalConstants(context, device, loads);
  }
  if (geometry && errors.length === 0) checkHeat(context, geometry, construction, loads);
  if (geometry && errors.length === 0) {
    warnOfStart(context, construction, loads);
    const device = deviceUnder(Object.values(loads)[0], withCurveLists(geometry.shape, lists));
    for (const [name, { spec }] of Object.entries(measured)) {
      const place = root.at("quantities", name);
      for (const warning of attempt(place, () => spec.kind.warnings?.(spec.values as never, device)) ?? [])
        place.warn(warning);
      if (spec.values.within && place.isSound) attempt(place.at("within"), () => checkZone(spec, device));
    }
  }
  if (errors.length > 0 || !geometry) throw refusalOf(source, root.findings);

  const firstCase = Object.keys(loads)[0];
  if (geometry.remeshes && "shapes" in data.geometry) {
    measured.meshDistortion = { spec: { kind: meshDistortion, values: {} }, cases: [firstCase] };
    quantities.meshDistortion = { ...meshDistortion, cases: [firstCase] };
  }
  const casesOn = (meshed: Shape): Record<string, Problem> => {
    const shape = withCurveLists(meshed, lists);
    return mapValues(loads, ({ time, ...load }, name) => ({
      device: deviceUnder(load, shape),
      time,
      quantities: Object.fromEntries(
        Object.entries(measured).flatMap(([key, { spec, cases }]) => (cases.includes(name) ? [[key, spec]] : [])),
      ),
      morphs: geometry.remeshes,
      solver: { tolerance: data.solver.tolerance, memory: 1e6 * data.solver.memoryMB },
    }));
  };
  return {
    ...goal,
    source,
    data,
    title: data.title ?? nameOf(path),
    files: files.map((key) => ({ key, path: host.beside(path, valueAt(data, key) as string) })),
    warnings: [...source.warnings, ...source.describe(warnings)],
    cases: casesOn(geometry.shape),
    quantities,
    formulaOrder: [...formulas.keys()],
    dimensionKinds: geometry.coordinates.measures.kinds,
    variables,
    tolerances,
    adaptivity: geometry.adaptivity,
    casesOn: (meshing) => casesOn(geometry.shapeOf(meshing)),
    scripts: geometry.scripts ?? [],
  };
}
