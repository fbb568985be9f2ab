import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { unpackProject } from "../../../src/web/page-file.ts";
import { command } from "../../support/cli.mjs";
import { scratch } from "../../support/files.mjs";

const files = scratch();
const dataIn = (page, id) => JSON.parse(new RegExp(`id="${id}">(.*?)</script>`).exec(page)[1]);

async function opened(...words) {
  const out = `${files.fresh()}.html`;
  const run = await command("open", ...words, "--out", out);
  return { ...run, page: readFileSync(out, "utf8") };
}

test("the page holds a study and the files that it names, also if it has faults, and warns of one that is missing", async () => {
  files.write("shot.csv", Buffer.from([0xff, 0, 7]));
  const text =
    'title: "</script> $& <!--"\nelectrodes:\n  a: { recorded: { file: shot.csv } }\n  b: { recorded: { file: lost.csv } }\n';
  const { status, stdout, stderr, page } = await opened(files.write("größe.yaml", text));
  expect(unpackProject(dataIn(page, "project"))).toEqual({
    name: "größe.yaml",
    text,
    files: new Map([["shot.csv", Uint8Array.of(0xff, 0, 7)]]),
  });
  expect([status, stdout.split("\n")[0]]).toEqual([0, "The page holds größe.yaml, shot.csv."]);
  expect(stderr).toMatch(/^Warning: .*lost.csv: no such file/);
  expect(page).not.toContain(files.folder);
});

test("without a study it has every example, in under 3 MB, and its policy allows no connection", async () => {
  const { page } = await opened();
  const examples = readdirSync("studies", { recursive: true }).filter((name) => name.endsWith(".yaml"));
  expect([dataIn(page, "project"), dataIn(page, "examples").length]).toEqual([null, examples.length]);
  expect(Buffer.byteLength(page)).toBeLessThan(3e6);
  const policy = /Content-Security-Policy" content="([^"]*)"/.exec(page)[1];
  expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-[^']*' 'wasm-unsafe-eval';/);
  expect(policy).not.toMatch(/connect-src|http|\*/);
});

test("it replaces an earlier page, and no other file", async () => {
  const [page, study] = [`${files.fresh()}.html`, files.write("mine.yaml", "version: 1\n")];
  for (const words of [[], [study]]) expect((await command("open", ...words, "--out", page)).status).toBe(0);
  expect(dataIn(readFileSync(page, "utf8"), "project").name).toBe("mine.yaml");
  const { status, stderr } = await command("open", study, "--out", study);
  expect([status, readFileSync(study, "utf8")]).toEqual([2, "version: 1\n"]);
  expect(stderr).toMatch(/mine.yaml: this file exists already, and is no workbench page/);
});
