import { expect, } from "vitest";
import { solve } from "../../src/index.ts";
import { scratch } from "../support/files.mjs";

const files = scratch();

async function errorsOf(study, exact, refinements) {
  const path = files.study(study);
  const results = await Promise.all(
    refinements.map((refinement) => solve(path, { set: { "geometry.refinement": refinement } })),
  );
  expect(results.flatMap(({ warnings }) => warnings)).toEqual([]);
