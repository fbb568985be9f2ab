import { expect, test } from "vitest";
import { shapeFilesOf } from "../../../src/design/fields/shape-files.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { templateStarter } from "../../../src/design/study/starter.ts";
import { imported } from "../../support/dxf.mjs";

test("the joint's outline has its nose as one arc, and straight lines otherwise", () => {
  const study = studyFromText("joint.yaml", templateStarter("schema.json"), ["geometry.refinement=0.25"]);
  const { device } = study.cases[""];
  const { dxf } = shapeFilesOf(study, { ...device, dimensions: { ...device.dimensions, nose: 0.01 } });
  expect(dxf.match(/^(ARC|CIRCLE|SPLINE)\r$/gm)).toEqual(["ARC\r"]);
  const { hv } = imported(dxf).curves;
  expect(hv).toHaveLength(7);
  expect(hv.filter((step) => step.centre)).toMatchObject([{ centre: [53, 110] }]);
});
