/** A study from a FEMM problem, in the problem's own coordinates. What a study cannot model is refused by its name. */

import type { Unit } from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { findUnit, formatNumber, toSi } from "../../base/units.js";
import { type FemmBoundary, type FemmMaterial, type FemmSource, type Phasor, readFemm } from "../../formats/femm.js";
import { studyFromText } from "../study/load.js";
import { quoted } from "../study/starter.js";
import { FemmLayout, type LaidSegment } from "./femm-layout.js";
import { checkAsymptotic, exteriorOf } from "./femm-open.js";
import { electrodeKeys, physicsText } from "./femm-physics.js";
import { StudyNames } from "./names.js";
import { COINCIDENT, Part } from "./parts.js";
import { curvesOfParts } from "./paths.js";
import { commentOf, drawingText, type Imported, importedStudy } from "./study-text.js";

/** What makes a segment an electrode. */
type Terminal = FemmSource | FemmBoundary;

const loadOf = ({ problem }: FemmLayout): string => (problem.kind === "electrostatic" ? "charge" : "current");

function terminalOf(layout: FemmLayout, { conductor, boundary, part }: LaidSegment): Terminal | undefined {
  const fixed = boundary?.type === "voltage" ? boundary : undefined;
  if (conductor && !conductor.voltage && conductor.load.some(Boolean))
    layout.refuse(
      `the conductor "${conductor.name}" has a given ${loadOf(layout)}, which cannot be modelled. Give it a voltage, or 0 to let it float`,
    );
  if (conductor && fixed && String(conductor.voltage) !== String(fixed.voltage))
    layout.refuse(
      `the segment at ${layout.place(part.curve(0.5))} has both the conductor "${conductor.name}" and the boundary "${fixed.name}", whose voltages differ. Remove one`,
    );
  const terminal = conductor ?? fixed;
  if (layout.problem.frequency === 0 && terminal?.voltage?.[1])
    layout.refuse(`"${terminal.name}" has an imaginary voltage at a frequency of 0. Make it real`);
  return terminal;
}

/** Whether open space lies behind a segment. Any other boundary that has an effect and is no voltage is refused. */
function isOpen(layout: FemmLayout, side: LaidSegment, metres: number, hasExterior: boolean): boolean {
  if (!side.boundary) return false;
  const { name, type, density, c0, c1 } = side.boundary;
  if (type === "surface" && density.some(Boolean))
    layout.refuse(
      `the boundary "${name}" has a surface ${loadOf(layout)} density, and a given ${loadOf(layout)} cannot be modelled. Give it a voltage, or remove it`,
    );
  if (type === "antiperiodic" || (type === "periodic" && !hasExterior))
    layout.refuse(
      `the boundary "${name}" is ${type}, which cannot be modelled. Cut the device at its mirror lines, or draw all of it`,
    );
  const isMixed = type === "mixed" && [...c0, ...c1].some(Boolean) && !side.conductor?.voltage;
  if (isMixed) checkAsymptotic(layout, side, metres);
  return isMixed || type === "periodic";
}

/** FEMM lets two voltages meet at a node, where the field and the energy then have no bound. */
function checkContacts(layout: FemmLayout, terminals: Map<LaidSegment, Terminal | undefined>): void {
  const owners = new Map<number, Terminal>();
  for (const [{ edges }, terminal] of terminals) {
    for (const { ends, curve } of terminal ? edges : []) {
      ends.forEach((vertex, end) => {
        const [own, other] = [terminal as Terminal, owners.get(vertex) ?? (terminal as Terminal)];
        const [first, second] = [own, other].map(({ voltage }) => electrodeKeys(layout.problem, voltage));
        if (other !== own && (first !== second || !own.voltage))
          layout.refuse(
            `"${other.name}" and "${own.name}" touch at ${layout.place(curve(end))}, which would put two voltages on one point. Leave a gap between them`,
          );
        owners.set(vertex, own);
      });
    }
  }
}

/** A point may only repeat what its segment says, or put 0 V at infinity. Gives the properties that points have. */
function checkPoints(
  layout: FemmLayout,
  terminals: Map<LaidSegment, Terminal | undefined>,
  exterior: Set<number>,
): FemmSource[] {
  const { problem, faces, fillings, size, sides } = layout;
  return problem.nodes.flatMap(({ point, property, conductor }) =>
    [property ?? [], conductor ?? []].flat().filter((source) => {
      const through = sides.filter(({ part }) => part.gapTo(point, 10 * COINCIDENT * size) < Infinity);
      const around =
        through.length > 0
          ? through.flatMap((side) => layout.facesBeside(side))
          : [faces.at(point) ?? 0].filter((face) => fillings.has(face));
      if (around.length === 0) return false;
      const isSaid = (side: LaidSegment): boolean => {
        const terminal = terminals.get(side) ?? side.conductor;
        return (
          terminal === source || (source.voltage !== undefined && String(terminal?.voltage) === String(source.voltage))
        );
      };
      const isInfinity = around.every((face) => exterior.has(face)) && source.voltage?.every((part) => part === 0);
      if (!isInfinity && !through.some(isSaid))
        layout.refuse(
          `the point at ${layout.place(point)} has the ${source.voltage ? "voltage" : loadOf(layout)} of "${source.name}" on its own, which cannot be modelled. Draw a small circle there, and give that a voltage`,
        );
      return true;
    }),
  );
}

/** `path` only names the file in messages. */
export function studyFromFemm(schema: string, path: string, bytes: Uint8Array): Imported {
  const problem = readFemm(path, bytes);
  const layout: FemmLayout = new FemmLayout(path, problem);
  const { notes } = layout;
  const metres = toSi(1, findUnit(problem.unit, "length") as Unit);
  const exterior = exteriorOf(layout);
  const fillings = [...layout.fillings].flatMap(([face, filling]) => (exterior.has(face) ? [] : [filling]));
  const sides = layout.sides.filter((side) => layout.facesBeside(side).some((face) => !exterior.has(face)));
  const idle = layout.sides.filter((side) => layout.facesBeside(side).length === 0);
  const terminals = new Map(sides.map((side) => [side, terminalOf(layout, side)]));
  const open = new Set(sides.filter((side) => isOpen(layout, side, metres, exterior.size > 0)));
  checkContacts(layout, terminals);
  const ofPoints = checkPoints(layout, terminals, exterior);
  if (![...terminals.values()].some((terminal) => terminal?.voltage))
    layout.refuse("no segment of a region has a voltage. Give one a conductor or a boundary with a fixed voltage");

  const names = new StudyNames();
  const given = new Map<{ name: string }, string>();
  const nameOf = (what: string, owner: { name: string }): string =>
    given.get(owner) ?? (given.set(owner, names.of(what, owner.name)).get(owner) as string);
  const electrodes = new Map<string, Phasor | undefined>();
  const parts = sides.map((side) => {
    const [terminal, { part, boundary, conductor }] = [terminals.get(side), side];
    const owner = terminal ?? boundary;
    const name = owner && nameOf(owner === conductor ? "conductor" : "boundary", owner);
    if (terminal) electrodes.set(name as string, terminal.voltage);
    return new Part(part.curve, part.kind, name === undefined ? [] : [name]);
  });
  const [regions, materials] = [new Map<string, Point[]>(), new Map<string, FemmMaterial>()];
  for (const { material, point } of fillings) {
    const name = nameOf("material", material);
    materials.set(name, material);
    regions.set(name, [...(regions.get(name) ?? []), point]);
  }
  const openNames = [...new Set(parts.filter((_, k) => open.has(sides[k])).flatMap((part) => part.names))];
  const physics = physicsText(layout, materials, electrodes);

  const used = new Set<unknown>([...given.keys(), ...ofPoints, ...sides.map(({ boundary }) => boundary)]);
  const listed = (all: string[]): string => all.map((name) => `"${name}"`).join(", ");
  const unused = problem.properties.filter((property) => !used.has(property)).map(({ name }) => name);
  if (unused.length > 0) notes.push(`Left out, since no region uses them: ${listed(unused)}.`);
  if (idle.length > 0) notes.push(`Left out: segments that border no material (${idle.length}).`);
  if (openNames.length > 0)
    notes.push(
      `Open space lies beyond ${listed(openNames)}, in place of the ${exterior.size > 0 ? "exterior region" : "asymptotic boundary"}. An electrode that ends there goes on for ever. ${problem.isPlanar ? "Infinity itself takes no charge, and is not held at 0 V" : "Infinity is at 0 V"}.`,
    );
  notes.push(...names.notes);

  const depth = problem.depth === undefined ? "1 m" : `${formatNumber(problem.depth, 12)} ${problem.unit}`;
  const body = [
    ...(/^(Add comments here\.)?$/.test(problem.comment) ? [] : [commentOf(problem.comment)]),
    "geometry:",
    `  unit: ${problem.unit}`,
    problem.isPlanar ? `  symmetry: planar\n  depth: ${depth}` : "  symmetry: axisymmetric",
    drawingText(curvesOfParts(parts, layout.size, names, "c"), regions),
    ...(openNames.length > 0 ? [`  open: [${openNames.map(quoted).join(", ")}]`] : []),
    "",
    physics,
  ].join("\n");
  try {
    studyFromText("the study", importedStudy(schema, path, [], body).text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`It needs mending before it solves: ${error.message.split("\n")[0].replace(/^the study(:\d+)*: /, "")}`);
  }
  return importedStudy(schema, path, notes, body);
}
