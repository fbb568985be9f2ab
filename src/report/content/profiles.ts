/** The variables that have several values: lists, and profiles in one and in two directions. */

import type { Point } from "../../base/settings.js";
import { extent, linearSpace } from "../../base/vectors.js";
import { boundsOf, pointOf } from "../../device/geometry/mesh.js";
import { profileAt } from "../../device/materials/profile.js";
import { type Fields, unpackReals } from "../../formats/run/fields.js";
import type { Numbers, ProfileGrid, RunInfo, VariableInfo } from "../../formats/run/results.js";
import type { Chart, Panel, Picture } from "../document.js";
import { padded, sheetsOf } from "./sheet.js";
import { axisFor, groupsOf, variableLabelOf } from "./wording.js";

type Designs = [label: string, design: Numbers][];

const valuesAxis = (info: RunInfo, group: VariableInfo[], designs: Designs): ReturnType<typeof axisFor> =>
  axisFor(
    variableLabelOf(info, group[0].group),
    group[0].dimension,
    designs.flatMap(([, design]) => group.map(({ name }) => design[name])),
    true,
  );

function lineChart(info: RunInfo, group: VariableInfo[], designs: Designs, name: string): Chart {
  const [{ isListed, group: own }] = group;
  const y = valuesAxis(info, group, designs);
  return {
    kind: "chart",
    name,
    title: `${isListed ? "Entries" : "Profile"} of ${variableLabelOf(info, own)}`,
    x: { label: isListed ? "entry" : "position along the region (%)" },
    y,
    series: designs.map(([label, design]) => ({
      label,
      x: isListed ? [...group.keys()] : linearSpace(0, 100, group.length),
      y: y.all(group.map((variable) => design[variable.name])),
      ...(isListed && { style: "both" as const }),
    })),
  };
}

/** On the region itself, as each design has it. */
function profileMap(info: RunInfo, group: VariableInfo[], designs: Designs, fields: Fields[], name: string): Picture {
  const { region, axis, rowLength } = group[0].grid as ProfileGrid;
  const scale = valuesAxis(info, group, designs);
  const sheets = sheetsOf(fields);
  const panels = sheets.map((sheet, d): Panel => {
    const [label, design] = designs[d];
    const isOwn = (t: number): boolean => fields[d].regions[sheet.regionOf[t]] === region;
    const xy = unpackReals(fields[d].coordinates);
    const ranges = boundsOf(sheet.cornersWhere(isOwn, xy));
    const profile = { axis, rowLength, values: group.map((variable) => design[variable.name]) };
    const triangles = sheet.triangles.filter((_, k) => isOwn((k / 3) | 0));
    const values = new Float64Array(xy.length / 2).fill(Number.NaN);
    for (const node of new Set(triangles)) {
      const place = pointOf(xy, node).map((own, k) => (own - ranges[k][0]) / (ranges[k][1] - ranges[k][0]));
      values[node] = scale.from(profileAt(profile, place as Point));
    }
    return {
      label,
      xy: sheet.xy,
      triangles,
      values,
      nodal: true,
      lines: sheet.lines,
      view: padded([boundsOf(sheet.cornersWhere(isOwn))]),
    };
  });
  const [width, height] = panels[0].view.map(([low, high]) => high - low);
  const [low, high] = extent(
    scale.all(designs.flatMap(([, design]) => group.map((variable) => design[variable.name]))),
  );
  const trueShape = width < 6 * height && height < 6 * width;
  return {
    kind: "picture",
    name,
    title: `Map of ${variableLabelOf(info, group[0].group)} in ${region}`,
    caption: `From ${group.length / rowLength} by ${rowLength} control values.${trueShape ? "" : " The region is not drawn to scale."}`,
    ...sheets[0].axes,
    panels,
    columns: width > 2 * height ? 1 : 2,
    trueShape,
    scale: {
      label: scale.label,
      log: scale.log,
      whole: true,
      range: scale.log || low === high ? undefined : [low, high],
    },
  };
}

/** `fields` are those of the same designs, if they were stored. */
export function profileCharts(info: RunInfo, designs: Designs, fields: Fields[]): (Chart | Picture)[] {
  return groupsOf(info.variables)
    .filter((group) => group.length > 1)
    .flatMap((group, g): (Chart | Picture)[] => {
      const name = `profile-${g + 1}`;
      if (!group[0].grid) return [lineChart(info, group, designs, name)];
      return fields.length === designs.length ? [profileMap(info, group, designs, fields, name)] : [];
    });
}
