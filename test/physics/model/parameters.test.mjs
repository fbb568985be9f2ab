import { expect, test } from "vitest";
import { valueOfParameter, withValues } from "../../../src/physics/model/parameters.ts";

test("a design sets each kind of parameter in a copy of the device", () => {
  const device = {
    dimensions: { gap: 1 },
    boundaries: { skin: { transfer: 2 } },
    materials: {
      a: {
        conductivity: { parameters: { value: { values: [3, 4] } }, thermal: { parameters: { reference: 5 } } },
        permittivity: { parameters: { value: 6 } },
      },
    },
    thermalMaterials: { a: { heatCapacity: { parameters: { value: 7 } } } },
  };
  const law = (side, index) => ({ kind: "law", region: "a", side, name: "value", index });
  const parameters = [
    { kind: "dimension", name: "gap" },
    { kind: "boundary", key: "skin", name: "transfer" },
    law("conductivity", 0),
    law("conductivity", 1),
    { kind: "thermal", region: "a", name: "reference" },
    law("permittivity"),
    law("heatCapacity"),
  ];
  const changed = withValues(device, parameters, [10, 20, 30, 40, 50, 60, 70]);
  expect([device, changed].map((own) => parameters.map((parameter) => valueOfParameter(own, parameter)))).toEqual([
    [1, 2, 3, 4, 5, 6, 7],
    [10, 20, 30, 40, 50, 60, 70],
  ]);
});
