// Random searches on flat layers, whose closed form lets a scan of the whole box say what each verdict should be.

import { seeded } from "./seeded.mjs";

const [WIDTH, VACUUM] = [0.01, 8.8541878128e-12];
const GRID = { 1: 801, 2: 81, 3: 27 };
/** A design is clearly better by this share of the objective, and clearly within a limit by this share of its quantity. */
const [BETTER, WITHIN] = [0.005, 0.002];

/** The quantities of layers in series. `numbers` has each layer's property and thickness. */
function closedForm({ count, high, low, isDc }, numbers) {
  const layers = Array.from({ length: count }, (_, k) => ({
    own: numbers[`m${k}`] * (isDc ? 1 : VACUUM),
    t: numbers[`t${k}`],
  }));
  const flux = (high - low) / layers.reduce((sum, { own, t }) => sum + t / own, 0);
  const fields = layers.map(({ own }) => Math.abs(flux / own));
  return {
    ...Object.fromEntries(fields.map((field, k) => [`E${k}`, field])),
    seam: high - (flux / layers[0].own) * layers[0].t,
    flow: -flux * WIDTH,
    worst: Math.max(...fields),
    excess: fields[0] - fields[1],
    ...(isDc && { loss: layers[0].own * fields[0] ** 2 * layers[0].t * WIDTH }),
  };
}

const valueAt = ({ min, max, scale }, share) =>
  scale === "log" ? min * (max / min) ** share : min + share * (max - min);
const shareOf = ({ min, max, scale }, value) =>
  scale === "log" ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);

function studyOf({ count, high, low, isDc }, numbers, variables) {
  const layers = Array.from({ length: count }, (_, k) => k);
  const heights = [...layers, count].map((k) => ["0", ...layers.slice(0, k).map((own) => `t${own}`)].join(" + "));
  const level = (k) => [
    [0, heights[k]],
    [10, heights[k]],
  ];
  const property = isDc ? "conductivity" : "relativePermittivity";
  return {
    geometry: {
      unit: "mm",
      symmetry: "planar",
      refinement: 0.3,
      dimensions: Object.fromEntries(layers.map((k) => [`t${k}`, `${numbers[`t${k}`]} m`])),
      curves: {
        hv: level(0),
        ground: level(count),
        seams: layers.slice(1).map(level),
        sides: [0, 10].map((x) => [
          [x, 0],
          [x, heights[count]],
        ]),
      },
      regions: Object.fromEntries(layers.map((k) => [`m${k}`, [5, `${heights[k]} + t${k} / 2`]])),
    },
    materials: Object.fromEntries(
      layers.map((k) => [`m${k}`, { relativePermittivity: 3, [property]: numbers[`m${k}`] }]),
    ),
    start: isDc ? "dc" : "electrostatic",
    electrodes: { hv: { dc: high }, ground: { dc: low } },
    quantities: {
      ...Object.fromEntries(layers.map((k) => [`E${k}`, { type: "maxField", region: `m${k}`, radius: "2 mm" }])),
      seam: { type: "potential", point: ["5 mm", "t0"] },
      flow: { type: isDc ? "current" : "charge", electrode: "ground" },
      worst: { type: "formula", formula: `max(${layers.map((k) => `E${k}`).join(", ")})` },
      excess: { type: "formula", formula: "E0 - E1" },
      ...(isDc && { loss: { type: "joulePower", region: "m0" } }),
    },
    variables: Object.fromEntries(
      variables.map(({ key, ...range }) => [
        `v_${key}`,
        { path: key[0] === "t" ? `geometry.dimensions.${key}` : `materials.${key}.${property}`, ...range },
      ]),
    ),
    solver: { estimate: false },
  };
}

/** A study, and a judge of what a search makes of it: "agrees", "another local optimum", or what is wrong. */
export function randomSearch(seed) {
  const random = seeded(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const high = pick([1e4, -2e4, 3e5]);
  const device = { count: pick([2, 2, 3]), high, low: pick([0, -high, -0.4 * high]), isDc: random() < 0.65 };
  const ranges = Array.from({ length: device.count }, (_, k) => {
    const [middle, decades] = [-13 + 2 * random(), pick([1, 2, 3, 4])];
    const property = device.isDc
      ? { min: 10 ** (middle - decades), max: 10 ** (middle + decades), scale: "log" }
      : { min: 1 + random(), max: pick([6, 15, 80]), scale: pick(["linear", "log"]) };
    return [
      { key: `m${k}`, ...property },
      { key: `t${k}`, min: 0.001, max: pick([0.003, 0.006]), scale: "linear" },
    ];
  }).flat();
  const numbers = Object.fromEntries(
    ranges.map((range) => [range.key, valueAt(range, pick([0, 1, random(), random(), random()]))]),
  );
  const variables = ranges
    .map((range) => [random() * (range.key[0] === "t" ? 2 : 1), range])
    .sort(([a], [b]) => a - b)
    .slice(0, pick([1, 2, 3]))
    .map(([, range]) => range);
  const at = (shares) =>
    closedForm(device, {
      ...numbers,
      ...Object.fromEntries(variables.map((own, j) => [own.key, valueAt(own, shares[j])])),
    });
  const side = GRID[variables.length];
  const sharesAt = (index) => variables.map((_, j) => (Math.floor(index / side ** j) % side) / (side - 1));
  const scan = Array.from({ length: side ** variables.length }, (_, index) => at(sharesAt(index)));
  const start = closedForm(device, numbers);
  const names = Object.keys(start);
  const isSigned = (name) => ["seam", "flow", "excess"].includes(name);

  const [objective, weight] = [
    pick(names.filter((name) => !isSigned(name) || Math.abs(start[name]) > 1e-3 * Math.abs(pick(scan)[name]))),
    pick([1, 1, -1]),
  ];
  const limits = [...new Set([pick(names), ...(random() < 0.5 ? [pick(names)] : [])])].map((name) => {
    const [bound, kind] = [
      pick(["max", "min"]),
      pick(["slack", "active", "active", "out of reach", ...(isSigned(name) ? ["zero", "zero"] : [])]),
    ];
    const sign = bound === "max" ? 1 : -1;
    const sorted = scan.map((own) => own[name]).sort((a, b) => sign * (a - b));
    const beyond = (value, way) => (isSigned(name) ? value + way * 0.2 * Math.abs(value) : value * 1.2 ** way);
    const value = {
      slack: beyond(sorted.at(-1), sign),
      "out of reach": beyond(sorted[0], -sign),
      zero: 0,
      active: sorted[Math.floor((0.05 + 0.6 * random()) * sorted.length)],
    }[kind];
    return { name, bound, sign, kind, value, size: Math.abs(value) || Math.abs(sorted[sorted.length >> 1]) };
  });
  const excessesOf = (own) => limits.map(({ name, sign, value, size }) => (sign * (own[name] - value)) / size);
  const isWellWithin = (own) => excessesOf(own).every((excess) => excess < -WITHIN);

  /** Whether some point is reached from a design over the grid, by points that are all `allowed`. */
  const leadsTo = (shares, allowed, isGoal) => {
    const near = [...scan.keys()].filter((index) =>
      sharesAt(index).every((share, j) => Math.abs(share - shares[j]) <= 1 / (side - 1)),
    );
    // The grid is coarse, so the way between two of its points is tried too.
    const isOpen = (from, to) =>
      [1, 0.5, 0.25, 0.75, 0.1, 0.03].every((t) => allowed(at(from.map((share, j) => share + t * (to[j] - share)))));
    const reached = new Set(near.filter((index) => isOpen(shares, sharesAt(index))));
    for (const index of reached) {
      if (isGoal(scan[index])) return true;
      for (const [j, share] of sharesAt(index).entries())
        for (const next of [...(share > 0 ? [-1] : []), ...(share < 1 ? [1] : [])].map(
          (way) => index + way * side ** j,
        ))
          if (!reached.has(next) && isOpen(sharesAt(index), sharesAt(next))) reached.add(next);
    }
    return false;
  };

  function judge({ status, design, conflict }) {
    const shares = variables.map((own) => shareOf(own, design[`v_${own.key}`]));
    const found = at(shares);
    const excesses = excessesOf(found);
    if (status === "infeasible") {
      if (!limits.some(({ name }, k) => excesses[k] > -WITHIN && conflict.limits.includes(name)))
        return "names no limit that is broken";
      if (!scan.some(isWellWithin)) return "agrees";
      const isNoWorse = (own) => excessesOf(own).every((excess, k) => excess <= Math.max(0, excesses[k]));
      return leadsTo(shares, isNoWorse, isWellWithin)
        ? "infeasible, though the limits can be reached"
        : "another local optimum";
    }
    if (status !== "converged") return status;
    if (excesses.some((excess) => excess > 1e-6)) return "breaks a limit";
    // A signed or a maximized objective is measured against its start, and one that can be 0 cannot be met relatively.
    const size = Math.max(
      Math.abs(found[objective]),
      weight < 0 || isSigned(objective) ? Math.abs(start[objective]) : 0,
    );
    const gainOf = (own) => (weight * (found[objective] - own[objective])) / size;
    const isBetter = (own) => isWellWithin(own) && gainOf(own) > BETTER;
    if (!scan.some(isBetter)) return "agrees";
    const isNoWorse = (own) => gainOf(own) >= 0 && excessesOf(own).every((excess) => excess <= 0);
    return leadsTo(shares, isNoWorse, isBetter) ? "converged short of an optimum" : "another local optimum";
  }

  const constraints = Object.fromEntries(limits.map(({ name, bound, value }) => [name, { [bound]: value }]));
  const study = { ...studyOf(device, numbers, variables), minimize: { [objective]: weight }, constraints };
  return { study, judge, kinds: limits.map(({ kind }) => kind) };
}
