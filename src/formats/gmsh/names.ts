import type { ElementBlock, GmshFile } from "./parse.js";

/** What is wrong with a group. It matters only to a study that uses the group. */
export interface Flaw {
  dimension: number;
  name: string;
  message: string;
  fatal: boolean;
}

const KINDS = ["Point", "Curve", "Surface"];

/** The names of a file's groups. A group without a name is known by its number. */
export class Names {
  constructor(
    private readonly file: GmshFile,
    /** Whether what is in no group is known by its number in the drawing. */
    private readonly byDrawing: boolean,
  ) {}

  of({ dimension, entity, groups }: ElementBlock): string[] {
    if (groups.length === 0) return this.byDrawing ? [String(entity)] : [];
    return [...new Set(groups.map((tag) => this.nameOf(dimension, tag)))];
  }

  /** Names that stand for two things, and groups that lack all or some of their elements. */
  flaws(dimension: number): Flaw[] {
    const { names, groupsOfEntity } = this.file;
    const blocks = this.file.blocks.filter((block) => block.dimension === dimension && block.nodes.length > 0);
    const [kind, part] = [`Physical ${KINDS[dimension]}`, KINDS[dimension].toLowerCase()];
    const flaws: Flaw[] = [];
    const add = (name: string, fatal: boolean, message: string): void =>
      void flaws.push({ dimension, name, fatal, message });

    const tagOf = new Map<string, number>();
    for (const tag of new Set(blocks.flatMap(({ groups }) => groups))) {
      const name = this.nameOf(dimension, tag);
      const other = tagOf.get(name);
      tagOf.set(name, tag);
      if (other === undefined) continue;
      const both = `both ${kind} ${other} and ${kind} ${tag}`;
      if ([tag, other].every((number) => names.has(`${dimension} ${number}`)))
        add(name, false, `"${name}" names ${both}, which are taken together. Rename one in Gmsh if they differ`);
      else
        add(name, true, `"${name}" is ambiguous: it is the name or number of ${both}. Give each its own name in Gmsh`);
    }
    for (const name of new Set(blocks.flatMap((block) => (block.groups.length === 0 ? this.of(block) : [])))) {
      if (!tagOf.has(name)) continue;
      const both = `both a ${kind} and ${part} ${name} of the drawing`;
      add(
        name,
        true,
        `"${name}" is ambiguous: it is ${both}. Put the surfaces in Physical Surfaces, or name the group`,
      );
    }

    const present = new Set(blocks.flatMap((block) => this.of(block)));
    const mend = this.byDrawing ? 'Save it without "Save all", or in format 4.1' : "Mesh again, and heed Gmsh's errors";
    for (const [key, name] of names) {
      if (key.startsWith(`${dimension} `) && !present.has(name))
        add(name, true, `the ${kind} "${name}" has no elements in the mesh. ${mend}`);
    }
    const meshed = new Set(blocks.map(({ entity }) => entity));
    for (const [key, groups] of groupsOfEntity) {
      const [itsDimension, entity] = key.split(" ").map(Number);
      if (itsDimension !== dimension || meshed.has(entity)) continue;
      for (const name of groups.map((tag) => this.nameOf(dimension, tag)))
        add(name, false, `${part} ${entity} of "${name}" has no elements and is left out. ${mend}`);
    }
    return flaws;
  }

  private nameOf(dimension: number, tag: number): string {
    return this.file.names.get(`${dimension} ${tag}`) ?? String(tag);
  }
}
