import { gapBetween, stationsOf } from "../../src/device/geometry/curve.ts";
import { isMeshed } from "../../src/device/geometry/outline.ts";

/** The closed loops about a face, as signed numbers of edges, and the edges that only hang into it. */
function loopsOf(edges, face) {
  const hanging = edges.flatMap(({ faces }, k) => (faces.every((own) => own === face) ? [k + 1] : []));
  const left = edges.flatMap(({ faces, ends }, k) =>
    faces[0] === faces[1] || !faces.includes(face)
      ? []
      : [faces[0] === face ? { tag: k + 1, ends } : { tag: -k - 1, ends: ends.toReversed() }],
  );
  const loops = [];
  while (left.length > 0) {
    const loop = [left.pop()];
    while (loop.at(-1).ends[1] !== loop[0].ends[0])
      loop.push(
        ...left.splice(
          left.findIndex(({ ends }) => ends[0] === loop.at(-1).ends[1]),
          1,
        ),
      );
    loops.push(loop.map(({ tag }) => tag));
  }
  return { loops, hanging };
}

/** An outline as a Gmsh script in millimetres, with Gmsh's own sizing: fine at vertices, on bends and across thin layers. */
export function scriptOf(outline) {
  const { vertices, edges, faces } = outline;
  const lines = [];
  let points = 0;
  const point = ([x, y]) => lines.push(`Point(${++points}) = {${1e3 * x}, ${1e3 * y}, 0};`) && points;
  vertices.forEach(point);
  const [bent, inner] = [[], []];
  edges.forEach((edge, k) => {
    const between = stationsOf(edge.curve, 0.01).slice(1, -1).map(edge.curve);
    lines.push(
      `${between.length > 0 ? "Spline" : "Line"}(${k + 1}) = {${[edge.ends[0] + 1, ...between.map(point), edge.ends[1] + 1]}};`,
    );
    if (between.length > 0) bent.push(k + 1);
    else if (!edge.faces.includes(0) || gapBetween(edge.curve(0), edge.curve(1)) < 0.2) inner.push(k + 1);
  });
  let loopCount = 0;
  faces.forEach(([name], face) => {
    if (!name) return;
    const { loops, hanging } = loopsOf(edges, face);
    const tags = loops
      .sort((a, b) => b.length - a.length)
      .map((loop) => lines.push(`Curve Loop(${++loopCount}) = {${loop}};`) && loopCount);
    lines.push(
      `Plane Surface(${face}) = {${tags}}; ${hanging.map((tag) => `Curve{${tag}} In Surface{${face}}; `).join("")}`,
    );
  });
  for (const name of new Set(faces.flat()))
    lines.push(`Physical Surface("${name}") = {${faces.flatMap(([own], face) => (own === name ? [face] : []))}};`);
  for (const name of new Set(edges.flatMap(({ names }) => names)))
    lines.push(
      `Physical Curve("${name}") = {${edges.flatMap((edge, k) => (edge.names.includes(name) && isMeshed(outline, edge) ? [k + 1] : []))}};`,
    );
  return `${lines.join("\n")}
Field[1] = Distance; Field[1].PointsList = {1:${vertices.length}};
Field[2] = Distance; Field[2].CurvesList = {${bent}}; Field[2].NumPointsPerCurve = 600;
Field[3] = Distance; Field[3].CurvesList = {${inner}}; Field[3].NumPointsPerCurve = 2000;
Field[4] = MathEval; Field[4].F = "Min(Min(0.05 + 0.15 * F1, 0.4 + 0.1 * F2), 1.2 + 0.15 * F3)";
Background Field = 4; Mesh.MeshSizeExtendFromBoundary = 0;
`;
}
