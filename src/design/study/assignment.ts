import { centrePoint, cornersIn, describePoint, type Mesh, nodesOfGroup, pointOf } from "../../device/geometry/mesh.js";
import { claim, connectedParts, lookUp } from "../../numerics/kernels/routines.js";
import type { Context } from "./context.js";
import { groupNames } from "./geometry/geometry.js";
import { dielectricNames, hasThickness } from "./materials.js";
import { suggest } from "./schema/place.js";

/** Checks that every triangle has one material or is an electrode, and that every part is tied to a voltage. */
export function checkAssignment({ data, root }: Context, mesh: Mesh): void {
  if (!data.materials || !data.electrodes) return;
  const materials = dielectricNames(data).filter((name) => !hasThickness(data, name));
  const electrodes = Object.keys(data.electrodes);
  const regions = [...mesh.regions.keys()];
  const before = root.findings.errors.length;
  const meant: string[] = [];
  for (const name of Object.keys(data.materials)) {
    const place = root.at("materials", name);
    if (hasThickness(data, name)) {
      const curves = [...mesh.curves.keys()];
      if (mesh.regions.has(name))
        place
          .at("thickness")
          .fail(
            `makes a coating on a curve, and "${name}" is a region. Remove it, or give the curve a name of its own`,
          );
      else if (!mesh.curves.has(name)) place.fail(`the mesh has no curve "${name}" to coat. ${suggest(name, curves)}`);
      else if (electrodes.includes(name))
        place.fail("is also an electrode, along which a coating does nothing. Draw the layer as a region");
      continue;
    }
    if (mesh.regions.has(name) || !place.isSound) continue;
    meant.push(suggest(name, regions));
    place.fail(
      `the mesh has no region "${name}". ${mesh.curves.has(name) ? "For a coating on that curve, add a thickness" : meant.at(-1)}`,
    );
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
    const rival = claim(ownerOf, members, owner);
    if (rival >= 0) {
      root
        .at(owner < materials.length ? "materials" : "electrodes", name)
        .fail(
          `its elements already have the material "${owners[rival]}". Keep one of the two${owners[rival] === name ? ", or leave the material its thermal constants alone" : ""}`,
        );
    }
  });
  // An umbrella group, such as "all", needs no material if a smaller region accounts for its bare elements.
  for (const [name, members] of [...mesh.regions].sort((a, b) => a[1].length - b[1].length)) {
    if (!lookUp(ownerOf, members).includes(-1)) continue;
    claim(ownerOf, members, owners.length);
    const mend = mesh.curves.has(name)
      ? "rename it in Gmsh to make it an electrode, since that name is both a curve and a region"
      : "list it under electrodes";
    if (!meant.includes(`Did you mean "${name}"?`))
      root.at("materials").fail(`the region "${name}" has no material. Add one, or ${mend}`);
  }
  if (root.findings.errors.length === before && root.at("electrodes").isSound) checkConnections({ data, root }, mesh);
}

function checkConnections({ data, root }: Pick<Context, "data" | "root">, mesh: Mesh): void {
  const { coordinates } = mesh;
  const nodeCount = coordinates.length / 2;
  const names = Object.keys(data.electrodes);
  const electrodeOf = new Int32Array(nodeCount).fill(-1);
  const sources = nodeCount;
  const corners = cornersIn(mesh, dielectricNames(data));
  const inMaterial = new Int32Array(nodeCount).fill(-1);
  claim(inMaterial, corners.all, 1);
  /** Pairs of nodes that conductors join. */
  const ties: number[] = [];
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
    if (!nodes.some((node) => inMaterial[node] > 0))
      place.fail("touches no material. Remove it, or join it to the mesh");
    for (const node of nodes) {
      electrodeOf[node] = index;
      ties.push(node, floating ? nodes[0] : sources);
    }
  });
  const byElements = connectedParts(nodeCount + 1, corners.all, 3);
  const partOf = lookUp(connectedParts(nodeCount + 1, lookUp(byElements, ties), 2), byElements);
  if (partOf.every((part, node) => part === partOf[sources] || inMaterial[node] < 0)) return;
  for (const [k, name] of dielectricNames(data).entries()) {
    const adrift = corners.each[k].findIndex((node) => partOf[node] !== partOf[sources]);
    if (adrift < 0) continue;
    const where = describePoint(centrePoint(coordinates, corners.each[k], Math.floor(adrift / 3)));
    root
      .at("materials", name)
      .fail(`the part at ${where} reaches no electrode with a voltage. Add one, or join the part to the rest`);
  }
}
