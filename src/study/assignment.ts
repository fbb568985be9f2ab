import { centrePoint, describePoint, type Mesh, nodesOfGroup, pointOf } from "../geometry/mesh.js";
import { Partition } from "../sparse/partition.js";
import type { Context } from "./context.js";
import { groupNames } from "./geometry/geometry.js";
import { dielectricNames } from "./materials.js";
import { suggest } from "./schema/place.js";

/** Checks that every triangle has one material or is an electrode, and that every part is tied to a voltage. */
export function checkAssignment({ data, root }: Context, mesh: Mesh): void {
  if (!data.materials || !data.electrodes) return;
  const materials = dielectricNames(data);
  const electrodes = Object.keys(data.electrodes);
  const regions = [...mesh.regions.keys()];
  const before = root.findings.errors.length;
  const meant: string[] = [];
  for (const name of Object.keys(data.materials).filter((material) => !mesh.regions.has(material))) {
    meant.push(suggest(name, regions));
    root.at("materials", name).fail(`the mesh has no region "${name}". ${meant.at(-1)}`);
  }
  for (const name of electrodes.filter((electrode) => !groupNames(mesh).includes(electrode))) {
    root.at("electrodes", name).fail(`the mesh has no curve or region "${name}". ${suggest(name, groupNames(mesh))}`);
  }

  const owners = [
    ...materials,
    ...electrodes.filter(
      (name) => !mesh.curves.has(name) || (Object.hasOwn(data.materials, name) && !materials.includes(name)),
    ),
  ];
  const ownerOf = new Int32Array(mesh.triangles.length / 3).fill(-1);
  owners.forEach((name, owner) => {
    const members = mesh.regions.get(name) ?? new Int32Array();
    const clash = members.find((triangle) => ownerOf[triangle] >= 0 && ownerOf[triangle] !== owner);
    if (clash !== undefined) {
      root
        .at(owner < materials.length ? "materials" : "electrodes", name)
        .fail(
          `its elements already have the material "${owners[ownerOf[clash]]}". Keep one of the two${owners[ownerOf[clash]] === name ? ", or leave the material its thermal constants alone" : ""}`,
        );
    }
    for (let k = 0; k < members.length; k++) ownerOf[members[k]] = owner;
  });
  // An umbrella group, such as "all", needs no material if a smaller region accounts for its bare elements.
  for (const [name, members] of [...mesh.regions].sort((a, b) => a[1].length - b[1].length)) {
    if (!members.some((triangle) => ownerOf[triangle] < 0)) continue;
    for (const triangle of members) ownerOf[triangle] = owners.length;
    const mend = mesh.curves.has(name)
      ? "rename it in Gmsh to make it an electrode, since that name is both a curve and a region"
      : "list it under electrodes";
    if (!meant.includes(`Did you mean "${name}"?`))
      root.at("materials").fail(`the region "${name}" has no material. Add one, or ${mend}`);
  }
  if (root.findings.errors.length === before && root.at("electrodes").isSound) checkConnections({ data, root }, mesh);
}

function checkConnections({ data, root }: Pick<Context, "data" | "root">, mesh: Mesh): void {
  const { coordinates, triangles } = mesh;
  const nodeCount = coordinates.length / 2;
  const names = Object.keys(data.electrodes);
  const electrodeOf = new Int32Array(nodeCount).fill(-1);
  const parts = new Partition(nodeCount + 1);
  const sources = nodeCount;
  const inMaterial = new Uint8Array(nodeCount);
  for (const name of dielectricNames(data)) {
    const members = mesh.regions.get(name) as Int32Array;
    for (let k = 0; k < 3 * members.length; k++) {
      const first = 3 * members[(k / 3) | 0];
      inMaterial[triangles[first + (k % 3)]] = 1;
      parts.join(triangles[first + (k % 3)], triangles[first]);
    }
  }
  const voltage = (name: string): string =>
    JSON.stringify([data.electrodes[name], ...Object.values(data.cases ?? {}).map((load) => load?.electrodes?.[name])]);
  names.forEach((name, index) => {
    const nodes = nodesOfGroup(mesh, name);
    const { floating } = data.electrodes[name];
    const place = root.at("electrodes", name);
    const others = new Set([...nodes].map((node) => electrodeOf[node]).filter((other) => other >= 0));
    const clash = [...others].find((other) => floating || voltage(names[other]) !== voltage(name));
    if (clash !== undefined) {
      const where = describePoint(pointOf(coordinates, nodes.find((node) => electrodeOf[node] === clash) as number));
      place.fail(
        `shares the node at ${where} with "${names[clash]}", which would put two voltages on one node. Leave a gap, or make them one group`,
      );
    }
    if (!nodes.some((node) => inMaterial[node])) place.fail("touches no material. Remove it, or join it to the mesh");
    for (const node of nodes) {
      electrodeOf[node] = index;
      parts.join(node, floating ? nodes[0] : sources);
    }
  });
  for (const name of dielectricNames(data)) {
    const adrift = mesh.regions
      .get(name)
      ?.find((triangle) => parts.find(triangles[3 * triangle]) !== parts.find(sources));
    if (adrift === undefined) continue;
    const where = describePoint(centrePoint(coordinates, triangles, adrift));
    root
      .at("materials", name)
      .fail(`the part at ${where} reaches no electrode with a voltage. Add one, or join the part to the rest`);
  }
}
