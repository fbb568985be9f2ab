const UNLESS_TOLD = { unit: "millimeters", type: "planar", depth: 1000 };

/**
 * The text of a FEMM problem, of current flow if it has a `frequency`. Properties are maps from names to their keys.
 * A side is two points and perhaps { boundary, conductor, degrees }, and a label is a point, a material and flags.
 */
export function femmText(problem) {
  const { unit, type, depth, frequency, sides, labels, holes = [], dots = [] } = { ...UNLESS_TOLD, ...problem };
  const phasors = (...keys) =>
    Object.fromEntries(
      keys.flatMap((key) => (frequency === undefined ? [key] : [`${key}r`, `${key}i`])).map((key) => [key, 0]),
    );
  const lists = [
    ["PointProps", "Point", problem.points, phasors("vp", "qp")],
    ["BdryProps", "Bdry", problem.boundaries, { BdryType: 0, ...phasors("vs", "qs", "c0", "c1") }],
    [
      "BlockProps",
      "Block",
      problem.materials,
      { ex: 1, ey: 1, ...(frequency === undefined ? { qv: 0 } : { ox: 0, oy: 0, ltx: 0, lty: 0 }) },
    ],
    ["ConductorProps", "Conductor", problem.conductors, { ...phasors("vc", "qc"), ConductorType: 1 }],
  ];
  const numberIn = (list, name) => Object.keys(list ?? {}).indexOf(name) + 1;
  const nodes = [
    ...new Set([...sides.flatMap((side) => side.slice(0, 2)), ...dots.map(([point]) => point)].map(String)),
  ];
  const table = (heading, rows) => [`[${heading}] = ${rows.length}`, ...rows.map((row) => row.join("\t"))];
  const rowsOf = (areArcs) =>
    sides
      .filter(([, , keys]) => Boolean(keys?.degrees) === areArcs)
      .map(([from, to, { boundary, conductor, degrees } = {}]) => [
        ...[from, to].map((point) => nodes.indexOf(String(point))),
        ...(areArcs ? [degrees, 1] : [-1]),
        ...[numberIn(problem.boundaries, boundary), 0, 0, numberIn(problem.conductors, conductor)],
      ]);
  return [
    "[Format]      =  1",
    ...(frequency === undefined ? [] : [`[Frequency] = ${frequency}`]),
    `[Depth]       =  ${depth}`,
    `[LengthUnits] =  ${unit}`,
    `[ProblemType] =  ${type}`,
    ...lists.flatMap(([heading, word, list = {}, defaults]) => [
      `[${heading}] = ${Object.keys(list).length}`,
      ...Object.entries(list).flatMap(([name, keys]) => [
        `  <Begin${word}>`,
        `    <${word}Name> = "${name}"`,
        ...Object.entries({ ...defaults, ...keys }).map(([key, value]) => `    <${key}> = ${value}`),
        `  <End${word}>`,
      ]),
    ]),
    ...table(
      "NumPoints",
      nodes.map((node) => {
        const { property, conductor } = dots.find(([point]) => String(point) === node)?.[1] ?? {};
        return [...node.split(","), numberIn(problem.points, property), 0, numberIn(problem.conductors, conductor)];
      }),
    ),
    ...table("NumSegments", rowsOf(false)),
    ...table("NumArcSegments", rowsOf(true)),
    ...table(
      "NumHoles",
      holes.map((point) => [...point, 0]),
    ),
    ...table(
      "NumBlockLabels",
      labels.map(([point, material, flags = 0]) => [...point, numberIn(problem.materials, material), -1, 0, flags]),
    ),
    "",
  ].join("\r\n");
}

export const circleSides = ([x, y], radius, keys) =>
  [1, -1].map((sign) => [[x + sign * radius, y], [x - sign * radius, y], { degrees: 180, ...keys }]);

/** Two layers, 2 and 3 units thick, between plates that are 10 wide. */
export function platesWith(changes = {}, { middle, left } = {}) {
  const across = (y, keys) => [[0, y], [10, y], keys];
  return {
    materials: { paper: { ex: 4, ey: 4 }, oil: { ex: 2, ey: 2 } },
    conductors: { top: { vc: 100 } },
    boundaries: { earth: {} },
    sides: [
      across(0, { boundary: "earth" }),
      across(2, middle),
      across(5, { conductor: "top" }),
      ...[0, 10].flatMap((x) => [
        [[x, 0], [x, 2], x === 0 ? left : {}],
        [
          [x, 2],
          [x, 5],
        ],
      ]),
    ],
    labels: [
      [[5, 1], "paper"],
      [[5, 4], "oil"],
    ],
    ...changes,
  };
}
