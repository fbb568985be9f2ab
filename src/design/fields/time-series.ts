import { dataArray, pvdFile, vtuGrid } from "../../formats/vtu.js";
import type { Solution } from "../../physics/model/model.js";
import { Elements } from "../../physics/terms/elements.js";
import { ElementFields } from "./element-fields.js";

/** A name that is safe in any file system, and differs for different `index`. */
export function fileStem(name: string, index: number): string {
  return name === "" ? "fields" : `${index + 1}-${name.replace(/[^\w-]+/g, "_").slice(0, 40)}`;
}

/** Writes one VTU file per step and a PVD file that lists them, in SI. */
export function writeTimeSeries(write: (name: string, text: string) => void, stem: string, run: Solution): void {
  const { system, stages, trajectory, coupling } = run;
  const { coordinates, device } = system;
  const fields = new ElementFields(run);
  const { triangles, regionOf } = fields;
  const count = regionOf.length;
  const vtuFile = vtuGrid(coordinates, triangles);
  const elements = new Elements(triangles, triangles, coordinates, device.symmetry, system.memory);
  const entries = stages
    .filter(({ isStep }) => isStep)
    .map(({ index, time }, step) => {
      const { potential } = fields.take(index);
      const pointData = [dataArray("potential", potential)];
      if (coupling)
        pointData.push(
          dataArray(
            "temperature",
            coupling.heat.layout.atNodes(coupling.temperatureIn(trajectory.at(index))).map((kelvin) => kelvin || 0),
          ),
        );
      elements.takeField(potential);
      const parts = [elements.fieldX, elements.fieldY];
      const cellData = [
        dataArray(
          "field",
          new Float32Array(3 * count).map((_, k) => (k % 3 < 2 ? -parts[k % 3][Math.floor(k / 3)] : 0)),
          3,
        ),
        dataArray("conductivity", new Float32Array(fields.conductivity)),
        dataArray("lossDensity", new Float32Array(fields.lossDensity(elements.field))),
        dataArray("region", regionOf),
      ];
      const name = `${stem}-${String(step).padStart(5, "0")}.vtu`;
      write(name, vtuFile(pointData, cellData));
      return { time, name };
    });
  write(`${stem}.pvd`, pvdFile(entries));
}
