import { SolveError } from "../../base/errors.js";
import type { Settings } from "../../base/settings.js";
import { mapValues, times } from "../../base/vectors.js";
import { Dual } from "./dual.js";
import type { Dimensions, Mesh, Shape } from "./mesh.js";

const dimension = (millimetres: number, doc: string) =>
  ({
    type: "length",
    default: millimetres / 1000,
    above: 0,
    plausible: [0, millimetres / 50],
    doc,
  }) satisfies Settings[string];

/** Half a joint in the r–z plane, mirrored at z = 0. */
export const cableJointSettings = {
  thickness: dimension(3, "Thickness of the grading layer."),
  length: dimension(250, "Length of the grading layer."),
  nose: dimension(8, "Radius of the high-voltage deflector's nose."),
  cone: dimension(120, "Axial length of the earthed stress cone."),
  conductorRadius: dimension(27, "Radius over the conductor screen."),
  cableRadius: dimension(50, "Radius over the cable insulation."),
  jointRadius: dimension(105, "Outer radius of the silicone body."),
  connectorEnd: dimension(60, "z where the connector ends and the cable insulation starts."),
  deflectorEnd: dimension(120, "z where the deflector ends and the grading layer starts."),
  cableEnd: dimension(600, "z where the modelled cable ends."),
} satisfies Settings;

type Name = keyof typeof cableJointSettings;
type Place = [r: Dual, z: Dual];
type Block = { region: string; rows: number[][] };

/** What is wrong with these dimensions, each with the key to change. */
export function cableJointFaults(d: Dimensions): [Name, string][] {
  const rules: [boolean, Name, string][] = [
    [d.cableRadius > d.conductorRadius, "cableRadius", "must exceed conductorRadius"],
    [d.jointRadius > d.cableRadius + d.thickness + d.nose, "jointRadius", "must exceed cableRadius + thickness + nose"],
    [d.deflectorEnd > d.connectorEnd, "deflectorEnd", "must exceed connectorEnd"],
    [d.deflectorEnd > d.nose, "nose", "must be less than deflectorEnd"],
    [d.cableEnd > d.deflectorEnd + d.length, "cableEnd", "must exceed deflectorEnd + length"],
    [d.cone < d.deflectorEnd + d.length, "cone", "must be less than deflectorEnd + length"],
  ];
  return rules.filter(([holds]) => !holds).map(([, name, mend]) => [name, mend]);
}

const towardsStart =
  (power: number) =>
  (s: number): number =>
    s ** power;
const towardsEnd =
  (power: number) =>
  (s: number): number =>
    1 - (1 - s) ** power;
const towardsBoth =
  (power: number) =>
  (s: number): number =>
    s ** power / (s ** power + (1 - s) ** power);

/**
 * Four blocks of quadrangles: the cable insulation, the layer, the silicone over the layer, and the silicone
 * over the deflector. The number of cells depends on the refinement alone. Cells shrink as a power of the
 * distance from the triple points, where the field is singular.
 */
class Blocks {
  readonly places: Place[] = [];
  readonly blocks: Block[] = [];
  readonly curves: Record<string, number[][]>;

  constructor(
    d: Record<Name, Dual>,
    private readonly refinement: number,
  ) {
    const layerRadius = d.cableRadius.plus(d.thickness);
    const layerEnd = d.deflectorEnd.plus(d.length);
    const coneStart = layerEnd.minus(d.cone);

    // The fine zones follow the insulation's thickness, not the layer's length, so probes in them stay put.
    const zone = d.cableRadius.minus(d.conductorRadius).times(0.6).softMin(d.length.times(0.3));
    const stations = [d.deflectorEnd, d.deflectorEnd.plus(zone), layerEnd.minus(zone), layerEnd];
    const alongLayer = [
      d.deflectorEnd,
      ...this.span(stations[0], stations[1], 26, towardsStart(2.4)),
      ...this.span(stations[1], stations[2], 34, (s) => 0.22 * s + 0.78 * towardsBoth(2)(s)),
      ...this.span(stations[2], stations[3], 16, towardsEnd(2.6)),
    ];
    const before = [d.connectorEnd, ...this.span(d.connectorEnd, d.deflectorEnd, 12, towardsEnd(3.6))].slice(0, -1);
    const alongCable = [...before, ...alongLayer, ...this.span(layerEnd, d.cableEnd, 14, towardsStart(4))];

    const cableRadii = [d.conductorRadius, ...this.span(d.conductorRadius, d.cableRadius, 17, towardsEnd(2.7))];
    const cable = cableRadii.map((r) => alongCable.map((z) => this.node(r, z)));
    const cableSurface = cable[cable.length - 1];
    const underLayer = cableSurface.slice(before.length, before.length + alongLayer.length);

    const layerRadii = this.span(d.cableRadius, layerRadius, 8, towardsStart(2.2));
    const layer = [underLayer, ...layerRadii.map((r) => alongLayer.map((z) => this.node(r, z)))];
    const overLayer = layer[layer.length - 1];

    // The two silicone blocks meet on a line from the middle of the nose to the outer surface.
    const onNose = (share: number): Place => [
      layerRadius.plus(d.nose.times(Math.sin((share * Math.PI) / 2))),
      d.deflectorEnd.minus(d.nose.times(1 - Math.cos((share * Math.PI) / 2))),
    ];
    const noseShares = this.shares(10, (s) => s / 2);
    const seamStart = onNose(0.5);
    const seamEnd = seamStart[1].softMin(coneStart).times(0.95);
    const outward = this.shares(16, (s) => 0.3 * s + 0.7 * towardsBoth(2)(s));
    const rowFrom = ([r, z]: Place, outerZ: Dual): Place[] =>
      outward.map((share) => [r.towards(d.jointRadius, share), z.towards(outerZ, share)]);
    const seam = rowFrom(seamStart, seamEnd);

    const body = [
      overLayer,
      ...[...noseShares.map(onNose), ...seam].map(([r, low]) => {
        const high = layerEnd.minus(d.cone.scaledBy(r.minus(layerRadius), d.jointRadius.minus(layerRadius)));
        return alongLayer.map((z) =>
          this.node(r, low.plus(high.minus(low).scaledBy(z.minus(d.deflectorEnd), d.length))),
        );
      }),
    ];

    const flankTop = onNose(1);
    const flank: Place[] = [
      ...noseShares.map((share) => onNose(0.5 + share)),
      ...this.span(flankTop[1], new Dual(0), 10, (s) => 0.12 * s + 0.88 * s ** 2.5).map((z): Place => [flankTop[0], z]),
    ];
    const sleeve = [
      body.slice(noseShares.length).map((row) => row[0]),
      ...flank.map((start) =>
        [start, ...rowFrom(start, seamEnd.scaledBy(start[1], seamStart[1]))].map(([r, z]) => this.node(r, z)),
      ),
    ];

    const column = (rows: number[][], index: number): number[] => rows.map((row) => row.at(index) as number);
    this.blocks.push(
      { region: "xlpe", rows: cable },
      { region: "fgm", rows: layer },
      { region: "sir", rows: body },
      { region: "sir", rows: sleeve[0].map((_, index) => column(sleeve, index).reverse()) },
    );
    this.curves = {
      hv: [
        cable[0],
        column(cable, 0),
        cableSurface.slice(0, before.length + 1),
        column(layer, 0),
        column(body.slice(0, noseShares.length + 1), 0),
        column(sleeve, 0),
      ],
      ground: [
        cableSurface.slice(before.length + alongLayer.length - 1),
        column(layer, -1),
        column(body, -1),
        body[body.length - 1],
        column(sleeve, -1),
      ],
      xlpe_fgm: [underLayer],
      fgm_sir: [overLayer],
    };
  }

  private node(r: Dual, z: Dual): number {
    return this.places.push([r, z]) - 1;
  }

  /** The far end of each cell, as a share of the whole. */
  private shares(cells: number, grading: (share: number) => number): number[] {
    const count = Math.max(2, Math.round(cells * this.refinement));
    return times(count, (i) => grading((i + 1) / count));
  }

  private span(from: Dual, to: Dual, cells: number, grading: (share: number) => number): Dual[] {
    return this.shares(cells, grading).map((share) => from.towards(to, share));
  }
}

function meshOf({ places, blocks, curves }: Blocks): Mesh {
  const triangles: number[] = [];
  const regions = new Map<string, number[]>();
  for (const { region, rows } of blocks) {
    const members = regions.get(region) ?? [];
    regions.set(region, members);
    for (let i = 0; i + 1 < rows.length; i++) {
      for (let j = 0; j + 1 < rows[i].length; j++) {
        members.push(triangles.length / 3, triangles.length / 3 + 1);
        // The silicone's cells lean towards the mirror plane, which makes this diagonal the short one.
        triangles.push(rows[i][j], rows[i + 1][j], rows[i + 1][j + 1], rows[i][j], rows[i + 1][j + 1], rows[i][j + 1]);
      }
    }
  }
  const pairs = (paths: number[][]): Int32Array =>
    Int32Array.from(paths.flatMap((path) => path.slice(1).flatMap((node, i) => [path[i], node])));
  return {
    coordinates: flatten(places, "value"),
    triangles: Int32Array.from(triangles),
    regions: new Map([...regions].map(([name, members]) => [name, Int32Array.from(members)])),
    curves: new Map(Object.entries(mapValues(curves, pairs))),
  };
}

function flatten(places: Place[], part: keyof Pick<Dual, "value" | "rate">): Float64Array {
  return new Float64Array(2 * places.length).map((_, k) => places[k >> 1][k & 1][part]);
}

export function cableJoint(start: Dimensions, refinement: number): Shape {
  const build = (dimensions: Dimensions, moving?: string): Blocks => {
    const [fault] = cableJointFaults(dimensions);
    if (fault) throw new SolveError(`geometry.${fault.join(" ")}.`);
    const duals = mapValues(dimensions, (value, name) => new Dual(value, name === moving ? 1 : 0));
    return new Blocks(duals as Record<Name, Dual>, refinement);
  };
  return {
    mesh: meshOf(build(start)),
    place: (dimensions) => flatten(build(dimensions).places, "value"),
    velocity: (dimensions, name) => flatten(build(dimensions, name).places, "rate"),
  };
}
