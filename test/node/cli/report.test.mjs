import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createCanvas, loadImage } from "@napi-rs/canvas";
import { describe, expect, test, vi } from "vitest";
import { command } from "../../support/cli.mjs";
import { scratch } from "../../support/files.mjs";
import { curvesOf, near, writeRun } from "../../support/reports.mjs";

const files = scratch();
const pageIn = (folder) => readFileSync(join(folder, "report.html"), "utf8");
const rowsIn = (page) => [...page.matchAll(/<tr>(.*?)<\/tr>/g)].map(([, row]) => row.match(/(?<=<t[hd]>)[^<]*/g));
const dataOf = (page, name) =>
  JSON.parse(new RegExp(`id="${name}".*?application/json">(.*?)</script>`, "s").exec(page)[1]);

describe("the page of a map", async () => {
  const axes = [
    { name: "d", values: [1e-3, 3e-3] },
    { name: "s", values: [1, 10] },
  ];
  const points = [0, 1, 2, 3].map((i) => ({
    design: { d: axes[0].values[i >> 1], s: axes[1].values[i % 2] },
    quantities: { E: (1 + i) * 1e6 },
  }));
  const info = { title: "A <b> & B", quantities: { E: "field" }, limits: [{ name: "E", bound: "max", limit: 2.9e6 }] };
  const folder = writeRun(files.fresh(), "sweep", { axes, points, warnings: ["1 < 2"] }, { info });
  const written = vi.spyOn(Object.getPrototypeOf(createCanvas(1, 1).getContext("2d")), "fillText");
  const { stdout } = await command("report", folder);
  const labels = [...written.mock.calls];
  written.mockRestore();
  const page = pageIn(folder);

  test("has its title, its verdict, its table and its warnings, and no markup from them", () => {
    expect(stdout).toBe(`Report: ${join(folder, "report.html")}\n`);
    expect(page).toContain("<h1>A &#60;b&#62; &#38; B</h1><p>fieldgrade sweep, 2031-04-05</p>");
    expect(page).toMatch(
      /<p class="good">4 of 4 points.*<thead><tr><th>Quantity.*<p class="warning"><b>Warning:<\/b> 1 &#60; 2/s,
    );
    expect(rowsIn(page)[1]).toEqual(["E", "1 kV/mm", "d = 1 mm, s = 1 S/m", "4 kV/mm", "d = 3 mm, s = 10 S/m"]);
    expect(page).toContain("<figcaption>Dots are solved");
  });

  test("has its axes named, and each tick at its place", () => {
    const [{ left, top, width, height }] = dataOf(page, "sweep-1").frames;
    const placeOf = (text, isOwn) => labels.find(([own, x, y]) => own === text && isOwn(x, y)).slice(1);
    const across = ["1", "1.4", "3"].map((text) => placeOf(text, (x, y) => x >= left && y > top + height)[0]);
    const up = ["1", "2", "10"].map((text) => placeOf(text, (x) => x < left)[1]);
    expect(across).toEqual(near([0, 0.2, 1].map((share) => left + share * width)));
    expect(up).toEqual(near([0, Math.log10(2), 1].map((share) => top + (1 - share) * height)));
    expect(labels.map(([text]) => text)).toEqual(expect.arrayContaining(["E", "d (mm)", "s (S/m)", "E (kV/mm)"]));
    expect(labels.join()).not.toMatch(/(up|down) to/);
  });

  test("is painted in the colours that its scale reads back as the values, and in orange at the broken limit", async () => {
    const { frames, colours, scale } = dataOf(page, "sweep-1");
    const [{ left, top, width, height }] = frames;
    const image = await loadImage(readFileSync(join(folder, "charts", "sweep-1.png")));
    const pen = createCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const colourAt = (x, y) => Buffer.from(pen.getImageData(x, y, 1, 1).data).readUIntBE(0, 3);
    expect(scale).toMatchObject({ range: [1, 4], label: "E (kV/mm)" });
    for (const [across, up] of [
      [0.1, 0.1],
      [0.9, 0.1],
      [0.1, 0.9],
    ]) {
      const shade = colours.indexOf(colourAt(left + across * width, top + (1 - up) * height));
      expect(1 + (3 * shade) / 255).toBeCloseTo(1 + 2 * across + up, 1);
    }
    expect([colourAt(left + width - 2, top + 1), colourAt(left + 2, top + 2)]).toEqual([0xd55e00, 0xffffff]);
  });
});

describe("several runs", () => {
  const iterations = [1, 5].map((evaluations) => ({ evaluations, objective: 1 / evaluations }));
  const optimum = { status: "stalled", evaluations: 5, design: { d: 3e-3, s: 2 }, quantities: { E: 2e6, P: 3 } };
  const front = (E, against = "P") => ({
    minimized: "E",
    against,
    front: [{ quantities: { E, P: 4 } }],
    evaluations: 9,
  });
  const run = (name, ...rest) => writeRun(join(files.fresh(), name), ...rest);

  test("stand side by side, with their searches and the fronts that trade the same", async () => {
    const out = files.fresh();
    const runs = [
      run("a", "optimize", optimum, { info: { options: { optimizer: "sqp" } }, iterations }),
      run("b", "pareto", front(7e6), { info: { title: "Other" } }),
      run("c", "pareto", front(8e6, "E")),
      run("d", "pareto", front(9e6)),
    ];
    expect((await command("report", ...runs, "--out", out)).status).toBe(0);
    const page = pageIn(out);
    expect(rowsIn(page).map((row) => row.slice(0, 3).join(" | "))).toEqual([
      " | 1: a | 2: b",
      "study | A study | Other",
      "command | optimize sqp | pareto",
      "status | stalled | done",
      "forward solves | 5 | 9",
      "E | 2 kV/mm | –",
      "P | 3 W | –",
      "d | 3 mm | –",
      "s | 2 S/m | –",
    ]);
    expect(["convergence", "front"].flatMap((name) => curvesOf(dataOf(page, name)))).toEqual([
      ["1: a", [1, 5], [1, 0.2]],
      ["2: b", [4], [7]],
      ["4: d", [4], [9]],
    ]);
  });

  test.each([
    ["one has not ended", () => [run("b", "optimize"), "--out", files.fresh()], /has not ended.*Resume it first/],
    [
      "one ran away",
      () => [run("b", "solve", { status: "runaway" }), "--out", files.fresh()],
      /ended in thermal runaway/,
    ],
    ["there is only one", () => ["--out", files.fresh()], /--out is for a comparison/],
    ["--out holds a run", () => [run("b", "optimize", optimum), "--out", run("c", "solve")], /holds a run or a report/],
  ])("are not compared if %s", async (_, rest, message) => {
    expect(await command("report", run("a", "optimize", optimum), ...rest())).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
