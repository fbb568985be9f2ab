/**
 * Field lines in a recovered field, and their derivatives. A line starts in the middle of a side and takes steps of
 * Adams and Bashforth's second-order rule, each about half an element long. It ends where it leaves the gas. Every part
 * of that is continuous in the potential and in the nodes, and `addDerivatives` goes back through it step by step.
 */

import { SolveError } from "../../../base/errors.js";
import { squareOf } from "../../../device/meshing/metric.js";
import type { System } from "../../electric/system.js";
import type { Partials } from "../quantity.js";
import { type GasMesh, MIRROR, nextOf } from "./gas-mesh.js";
import { RecoveredField } from "./recovered-field.js";

/** The length of a step, in the sizes of the elements along it. */
const STEP = 0.6;
const MOST_STEPS = 20_000;
/** A point this far outside a triangle, as a share of its height, still counts as in it. */
const ON_SIDE = 1e-10;

/** One point of a line. */
export class Station {
  /** The shape functions of its triangle there. */
  readonly weights = [0.5, 0.5, 0];
  /** The direction of travel, the field strength and the length of the step from here. */
  dx = 0;
  dy = 0;
  field = 0;
  step = 0;
  /** The metric of the mesh, times the direction. */
  mx = 0;
  my = 0;
  /** If the step that led here was reflected at a side, or cut short at one: that side. */
  mirror = -1;
  end = -1;

  constructor(
    public x: number,
    public y: number,
    public triangle: number,
  ) {}
}

export interface FieldLine {
  side: number;
  /** 1 if it runs towards rising potential, and −1 otherwise. */
  sense: number;
  stations: Station[];
}

/** The derivatives of something by each station's place and field strength, and by the values at its three vertices. */
export interface LineSlopes {
  x: Float64Array;
  y: Float64Array;
  field: Float64Array;
  /** By its shape functions, three for each station. */
  weights: Float64Array;
}

/** Where the step from one station aims, given the one before it. */
function aimOf(own: Station, before: Station = own): [x: number, y: number] {
  const ahead = own.step / (2 * before.step);
  return [
    own.x + own.step * (own.dx + ahead * (own.dx - before.dx)),
    own.y + own.step * (own.dy + ahead * (own.dy - before.dy)),
  ];
}

export class FieldLines {
  private readonly recovered: RecoveredField;
  private readonly xy: Float64Array;

  constructor(
    system: System,
    private readonly gas: GasMesh,
  ) {
    this.recovered = new RecoveredField(system, gas);
    this.xy = system.coordinates;
  }

  take(potential: Float64Array): void {
    this.recovered.take(potential);
  }

  /** The highest field strength in a triangle. */
  highestOn(triangle: number): number {
    const { gradients } = this.recovered;
    let square = 0;
    for (let k = 3 * triangle; k < 3 * triangle + 3; k++) {
      const vertex = this.gas.vertices[k];
      this.recovered.fitted(vertex);
      square = Math.max(square, gradients[2 * vertex] ** 2 + gradients[2 * vertex + 1] ** 2);
    }
    return Math.sqrt(square);
  }

  /** The line from a side into the gas. It is left off at a station for which `isSpent` holds. */
  from(side: number, isSpent?: (station: Station, sense: number) => boolean): FieldLine {
    const { x, y, alongX, alongY } = this.sideAt(side);
    let own = new Station(x + alongX / 2, y + alongY / 2, (side / 3) | 0);
    this.read(own, 1);
    const sense = own.dy * alongX - own.dx * alongY < 0 ? -1 : 1;
    if (sense < 0) this.read(own, sense);
    const stations = [own];
    for (let before = own; own.end < 0 && own.field > 0 && stations.length < MOST_STEPS; ) {
      // Past a point without field, the line would turn back on itself.
      if (own.dx * before.dx + own.dy * before.dy < 0 || isSpent?.(own, sense)) break;
      const aim = aimOf(own, before);
      before = own;
      own = this.walk(before, aim[0], aim[1]);
      if (own.end >= 0 && this.gas.beyond[own.end] === MIRROR) {
        const mirror = own.end;
        own = this.walk(before, ...this.reflected(mirror, ...aim));
        own.mirror = mirror;
      }
      this.read(own, sense);
      stations.push(own);
    }
    return { side, sense, stations };
  }

  /** Goes back along a line, and uses up `slopes`. `flush` must follow the last line. */
  addDerivatives({ side, sense, stations }: FieldLine, slopes: LineSlopes, nodes: Float64Array | undefined): void {
    const [byDx, byDy, byStep] = [0, 1, 2].map(() => new Float64Array(stations.length));
    for (let i = stations.length - 1; i >= 0; i--) {
      this.unread(stations[i], i, sense, [byDx[i], byDy[i], byStep[i]], slopes, nodes);
      if (i === 0) break;
      const earlier = Math.max(0, i - 2);
      const [own, before] = [stations[i - 1], stations[earlier]];
      const [x, y] = this.unwalk(stations[i], own, aimOf(own, before), i, slopes, nodes);
      const ahead = own.step / (2 * before.step);
      const turning = x * (own.dx - before.dx) + y * (own.dy - before.dy);
      slopes.x[i - 1] += x;
      slopes.y[i - 1] += y;
      byStep[i - 1] += x * own.dx + y * own.dy + 2 * ahead * turning;
      byStep[earlier] -= 2 * ahead * ahead * turning;
      byDx[i - 1] += own.step * (1 + ahead) * x;
      byDy[i - 1] += own.step * (1 + ahead) * y;
      byDx[earlier] -= own.step * ahead * x;
      byDy[earlier] -= own.step * ahead * y;
    }
    this.pullSide(side, 0.5, slopes.x[0], slopes.y[0], nodes);
  }

  flush(partials: Partials): void {
    this.recovered.flush(partials);
  }

  private sideAt(side: number): Record<"x" | "y" | "alongX" | "alongY", number> {
    const { xy, gas } = this;
    const a = 2 * gas.corners[side];
    const b = 2 * gas.corners[nextOf(side)];
    return { x: xy[a], y: xy[a + 1], alongX: xy[b] - xy[a], alongY: xy[b + 1] - xy[a + 1] };
  }

  /** Twice the area between a side and a point, which is positive on the side of its triangle. */
  private heightOver(side: number, x: number, y: number): number {
    const { xy, gas } = this;
    const a = 2 * gas.corners[side];
    const b = 2 * gas.corners[nextOf(side)];
    return (xy[b] - xy[a]) * (y - xy[a + 1]) - (xy[b + 1] - xy[a + 1]) * (x - xy[a]);
  }

  private twiceAreaOf(triangle: number): number {
    const apex = 2 * this.gas.corners[3 * triangle + 2];
    return this.heightOver(3 * triangle, this.xy[apex], this.xy[apex + 1]);
  }

  /** Straight from a station to a point, through the triangles, or as far as the gas goes. */
  private walk(from: Station, x: number, y: number): Station {
    for (let triangle = from.triangle, count = 0; count < MOST_STEPS; count++) {
      const rounding = ON_SIDE * this.twiceAreaOf(triangle);
      let exit = -1;
      let share = Infinity;
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const after = this.heightOver(side, x, y);
        if (after >= -rounding) continue;
        const before = Math.max(0, this.heightOver(side, from.x, from.y));
        if (before / (before - after) >= share) continue;
        share = before / (before - after);
        exit = side;
      }
      if (exit < 0) return new Station(x, y, triangle);
      if (this.gas.beyond[exit] < 0) {
        const last = new Station(from.x + share * (x - from.x), from.y + share * (y - from.y), triangle);
        last.end = exit;
        return last;
      }
      triangle = this.gas.beyond[exit];
    }
    throw new SolveError("A field line is lost in the mesh. Remesh it.");
  }

  private reflected(side: number, x: number, y: number): [number, number] {
    const { alongX, alongY } = this.sideAt(side);
    const twice = (2 * this.heightOver(side, x, y)) / (alongX * alongX + alongY * alongY);
    return [x + twice * alongY, y - twice * alongX];
  }

  /** Fills in what a station finds at its place. */
  private read(station: Station, sense: number): void {
    const { triangle, weights } = station;
    const { gradients } = this.recovered;
    const twiceArea = this.twiceAreaOf(triangle);
    let x = 0;
    let y = 0;
    let xx = 0;
    let xy = 0;
    let yy = 0;
    for (let k = 0; k < 3; k++) {
      const vertex = this.gas.vertices[3 * triangle + k];
      const metric = this.recovered.fitted(vertex);
      const weight = this.heightOver(nextOf(3 * triangle + k), station.x, station.y) / twiceArea;
      weights[k] = weight;
      x += weight * gradients[2 * vertex];
      y += weight * gradients[2 * vertex + 1];
      xx += weight * metric[0];
      xy += weight * metric[1];
      yy += weight * metric[2];
    }
    station.field = Math.sqrt(x * x + y * y);
    if (station.field === 0) return;
    station.dx = (sense * x) / station.field;
    station.dy = (sense * y) / station.field;
    station.mx = xx * station.dx + xy * station.dy;
    station.my = xy * station.dx + yy * station.dy;
    station.step = STEP / Math.sqrt(station.mx * station.dx + station.my * station.dy);
  }

  /** `read` backwards, given the derivatives by the station's direction and step. */
  private unread(
    { triangle, weights, dx, dy, mx, my, step, field }: Station,
    i: number,
    sense: number,
    [ofDx, ofDy, byStep]: number[],
    slopes: LineSlopes,
    nodes: Float64Array | undefined,
  ): void {
    if (field === 0) return;
    const { gradients } = this.recovered;
    const bySquare = (-byStep * step ** 3) / (2 * STEP * STEP);
    const [byDx, byDy] = [ofDx + 2 * bySquare * mx, ofDy + 2 * bySquare * my];
    const along = slopes.field[i] - (byDx * dx + byDy * dy) / field;
    const [byX, byY] = [sense * (byDx / field + along * dx), sense * (byDy / field + along * dy)];
    const twiceArea = this.twiceAreaOf(triangle);
    let [x, y] = [0, 0];
    for (let k = 0; k < 3; k++) {
      const vertex = this.gas.vertices[3 * triangle + k];
      this.recovered.pull(vertex, weights[k] * byX, weights[k] * byY);
      const byWeight =
        slopes.weights[3 * i + k] +
        byX * gradients[2 * vertex] +
        byY * gradients[2 * vertex + 1] +
        bySquare * squareOf(this.recovered.fitted(vertex), dx, dy);
      const { alongX, alongY } = this.sideAt(nextOf(3 * triangle + k));
      x -= (byWeight * alongY) / twiceArea;
      y += (byWeight * alongX) / twiceArea;
    }
    slopes.x[i] += x;
    slopes.y[i] += y;
    for (let k = 0; nodes && k < 3; k++) {
      nodes[2 * this.gas.corners[3 * triangle + k]] -= weights[k] * x;
      nodes[2 * this.gas.corners[3 * triangle + k] + 1] -= weights[k] * y;
    }
  }

  /** The way to station i backwards. Gives the derivatives by the point that was aimed at. */
  private unwalk(
    station: Station,
    from: Station,
    aim: [number, number],
    i: number,
    slopes: LineSlopes,
    nodes: Float64Array | undefined,
  ): [number, number] {
    const { mirror, end } = station;
    let [x, y] = [slopes.x[i], slopes.y[i]];
    if (end >= 0) {
      const [toX, toY] = mirror < 0 ? aim : this.reflected(mirror, ...aim);
      const { alongX, alongY } = this.sideAt(end);
      const [before, after] = [this.heightOver(end, from.x, from.y), this.heightOver(end, toX, toY)];
      const [share, pull] = [before / (before - after), (x * (toX - from.x) + y * (toY - from.y)) / (after - before)];
      this.pullSide(end, this.shareAlong(end, station.x, station.y), -pull * alongY, pull * alongX, nodes);
      [x, y] = [x + pull * alongY, y - pull * alongX];
      slopes.x[i - 1] += (1 - share) * x;
      slopes.y[i - 1] += (1 - share) * y;
      [x, y] = [share * x, share * y];
    }
    if (mirror < 0) return [x, y];
    const { alongX, alongY } = this.sideAt(mirror);
    const square = alongX * alongX + alongY * alongY;
    const across = (2 * (y * alongX - x * alongY)) / square;
    const turning = (2 * this.heightOver(mirror, ...aim) * (x * alongX + y * alongY)) / (square * square);
    this.pullSide(mirror, this.shareAlong(mirror, ...aim), -across * alongY, across * alongX, nodes);
    this.pullSide(mirror, 1, -turning * alongY, turning * alongX, nodes);
    this.pullSide(mirror, 0, turning * alongY, -turning * alongX, nodes);
    return [x + across * alongY, y - across * alongX];
  }

  private shareAlong(side: number, atX: number, atY: number): number {
    const { x, y, alongX, alongY } = this.sideAt(side);
    return ((atX - x) * alongX + (atY - y) * alongY) / (alongX * alongX + alongY * alongY);
  }

  /** Adds a derivative by the place at some share of a side to those by its two nodes. */
  private pullSide(side: number, share: number, x: number, y: number, nodes: Float64Array | undefined): void {
    if (!nodes) return;
    const [a, b] = [2 * this.gas.corners[side], 2 * this.gas.corners[nextOf(side)]];
    nodes[a] += (1 - share) * x;
    nodes[a + 1] += (1 - share) * y;
    nodes[b] += share * x;
    nodes[b + 1] += share * y;
  }
}
