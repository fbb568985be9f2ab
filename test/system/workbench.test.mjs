import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { launchBrowser, launchFirefox } from "../support/browser.mjs";
import { fieldgrade } from "../support/cli.mjs";
import { boxOn, circleOn, dxfText } from "../support/dxf.mjs";
import { femmText, platesWith } from "../support/femm.mjs";
import { relativeError, scratch } from "../support/files.mjs";
import { pageFor, soon, User } from "../support/workbench.mjs";

const files = scratch();
const CABLE = readFileSync("test/cases/cable.yaml", "utf8");
const EPSILON = 8.8541878128e-12;

/** The cable's exact field in kV/mm, at a radius in mm. */
const cableField = (radius, core = 10) =>
  100 / (radius * (radius < 20 ? 4 : 2) * (Math.log(20 / core) / 4 + Math.log(2) / 2));
const near = (wanted, share) => (value) => relativeError(value, wanted) < share;

describe.each([
  ["Chromium", launchBrowser],
  ["Firefox", launchFirefox],
])("in %s", (_, launch) => {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());
  const opening = async (study, viewport) => User.opening(browser, await pageFor(files, study), viewport);
  const withText = (text) => opening(files.write("cable.yaml", text));

  describe("editing", () => {
    test("a fault is told on its line and in the drawing, and no value looks final until it is mended", async () => {
      const user = await withText(CABLE);
      const before = await user.values();
      await user.click("Drawing");
      await user.pose("drawing");
      await user.replace("39, 15", "49, 15");
      await user.find(".problems .error", 'line 15 geometry.regions.oil: the point of "oil" at');
      await soon(() => user.text(".cm-lintRange-error")).toMatch(/oil/);
      expect(await user.text(".labels .fault")).toBe("oil?");
      expect(await user.texts("output.checked")).toEqual([]);
      expect(await user.text("output")).toMatch(/out of date/);
      await user.pose("fault-in-drawing");
      await user.type("]]: {");
      await user.find(".problems .error", "not valid YAML");
      await user.click("Field");
      await user.pose("fault-in-text");
      await soon(async () => (await user.click("Undo")) ?? user.study()).toBe(CABLE);
      expect(await user.values()).toEqual(before);
    });

    test("keys and names are completed, and a key's meaning is shown", async () => {
      const user = await withText(CABLE);
      await user.goTo("oil: { relativePermittivity: 2");
      await user.type(", conduct");
      await user.find("[role=option][aria-selected]", "conductivity");
      await user.pose("completion");
      await new Promise((done) => setTimeout(done, 150));
      await user.press("Enter");
      await user.type("1e-13 S/m");
      expect(await user.study()).toContain("  oil: { relativePermittivity: 2, conductivity: 1e-13 S/m }\n");
      await user.replace("curve: hv", "curve: s");
      await soon(() => user.texts("[role=option]")).toEqual(["seam"]);
      await user.press("Escape");
      await user.goTo("symm");
      await soon(() => user.text(".hint")).toBe("axisymmetric or planar.");
    });

    test("a part shows its lines, and a line its part", async () => {
      const user = await withText(CABLE);
      await user.values();
      await user.pointAt([20, 10]);
      await soon(() => user.text(".editor .pointed")).toMatch(/^seam:\s*\[\[joint,/);
      await user.goTo("  oil: {");
      await user.page.mouse.move(0, 0);
      await soon(() => user.texts(".labels .face")).toEqual(["oil"]);
    });

    test("a click names a face that has no region, and Undo takes that back", async () => {
      const bare = CABLE.replace("    oil: [39, 15]\n", "").replace("  oil: { relativePermittivity: 2 }\n", "");
      const user = await withText(bare);
      await user.find(".face.unnamed");
      await user.click("Drawing");
      await user.clickAt([30, 15]);
      await user.find("h2", "Give this face a region");
      await user.type("air");
      await user.pose("naming");
      await user.press("Enter");
      await user.find(".notice", "only a guess");
      const { capacitance } = await user.values();
      expect(capacitance).toSatisfy(near((2 * Math.PI * EPSILON * 0.03) / (Math.log(2) / 4 + Math.log(2)), 0.006));
      const added = (await user.study()).split("\n").filter((line) => !bare.split("\n").includes(line));
      expect(added).toEqual([
        expect.stringMatching(/^ {4}air: \[\d+, \d+\]$/),
        "  air: { relativePermittivity: 1 } # CHECK",
      ]);
      await user.click("Undo");
      expect(await user.study()).toBe(bare);
    });
  });

  describe("seeing", () => {
    test("the value under the pointer is the exact one, also turned, zoomed and panned", async () => {
      const user = await withText(CABLE.replace("  curves:", "  refinement: 4\n  curves:"));
      await user.values();
      const expectAt = async (radius, wanted) => {
        await user.pointAt([radius, 15]);
        await soon(() => user.reading()).toSatisfy(near(wanted, 0.02));
      };
      await expectAt(14, cableField(14));
      expect(await user.text(".probe")).toMatch(/kV\/mmpaperr = (13\.9|14\.[01])\d mm, z = (14\.9|15\.[01])\d mm/);
      await user.click("Turn");
      await expectAt(30, cableField(30));
      const gap = async () => Math.abs((await user.placeOf([29, 15]))[1] - (await user.placeOf([31, 15]))[1]);
      const [first, [x, y]] = [await gap(), await user.placeOf([30, 15])];
      await (user.isChromium ? user.page.mouse.wheel(0, -300) : user.page.mouse.wheel({ deltaY: -300 }));
      await soon(gap).toBeGreaterThan(1.5 * first);
      await user.page.mouse.down();
      await user.page.mouse.move(x + 60, y + 40, { steps: 4 });
      await user.page.mouse.up();
      await soon(async () =>
        Math.hypot(...(await user.placeOf([30, 15])).map((at, k) => at - [x + 60, y + 40][k])),
      ).toBeLessThan(3);
      await expectAt(33, cableField(33));
      await user.click("Potential");
      await expectAt(30, 30 * cableField(30) * Math.log(40 / 30));
      await user.pose("potential");
      await user.click("Mesh");
      await user.pose("mesh");
    });

    test("time and load case choose the field and the charts, and heat has its picture", async () => {
      const user = await opening("studies/joint-type-test.yaml");
      await user.values();
      await user.pose("load-cases");
      const cases = parse(readFileSync("studies/joint-type-test.yaml", "utf8")).cases;
      const name = Object.keys(cases).find((own) => cases[own].electrodes?.hv.lightning);
      const { dc, lightning } = cases[name].electrodes.hv;
      await user.set("Load case", name);
      await user.set("Time", 0);
      await user.click("Potential");
      await user.click("Fit");
      // Far from the joint, the potential falls through the cable's insulation in the same way at all times.
      const potential = async () => (await user.pointAt([30, 560])) ?? user.reading();
      await soon(potential).toSatisfy((value) => value / Number.parseFloat(dc) > 0.5);
      const atDc = await potential();
      await user.find("figcaption", "Tangential field, DC");
      await user.click("At the peak");
      await soon(async () => Math.sign((await potential()) - atDc)).toBe(Math.sign(Number.parseFloat(lightning.crest)));
      expect(await user.text(".charts figcaption")).toMatch(
        /Tangential field, [\d.]+ [nµ]s.*Joule power.*σ\(E\) of fgm/s,
      );
      await user.click("Temperature");
      await user.find(".legend", "temperature (°C)");
      await soon(potential).toSatisfy((celsius) => celsius > 20 && celsius < 100);
      await user.pose("temperature");
      await user.click("Losses");
      await user.find(".legend", "W/m³");
      await user.pose("losses");
    });
  });

  describe("trying", () => {
    test("a slider gives a provisional value, then a checked one, and its move is one change of the text", async () => {
      const user = await withText(CABLE);
      expect((await user.values()).stress).toSatisfy(near(1e6 * cableField(10), 0.006));
      // The field on the core falls as that grows, and as the paper takes less of the voltage.
      await soon(() => user.texts(".helps:not(.stale)")).toEqual(["higher helps", "higher helps"]);
      await user.page.evaluate(() => {
        const output = document.querySelector("output");
        window.seen = [];
        const note = () => window.seen.push(`${output.className}: ${output.textContent}`);
        new MutationObserver(note).observe(output, { attributes: true, subtree: true, characterData: true });
      });
      await user.set("core", 100);
      await user.find("output.provisional");
      expect((await user.values()).stress).toSatisfy(near(1e6 * cableField(14, 14), 0.006));
      const seen = [...new Set(await user.page.evaluate(() => window.seen))];
      expect(
        seen.slice(0, -1).filter((own) => !/^(stale: .* out of date|provisional: [^±]* provisional)$/.test(own)),
      ).toEqual([]);
      expect(seen.at(-1)).toMatch(/^checked: 4\.\d+ ± 0\.\d+ kV\/mm$/);
      expect(await user.study()).toBe(CABLE.replace("core: 10 mm", "core: 14 mm"));
      await user.click("Undo");
      expect(await user.study()).toBe(CABLE);
    });

    test("one drag is one step to undo, however long it rests on the way", async () => {
      const user = await withText(CABLE);
      await user.values();
      const [x, y] = await user.find("#variable-1");
      await user.page.mouse.move(x, y);
      await user.page.mouse.down();
      for (const way of [20, 40]) {
        await user.page.mouse.move(x + way, y);
        await user.find("output.provisional");
        await user.values();
      }
      await user.page.mouse.up();
      expect(await user.study()).toMatch(/paper: { relativePermittivity: 5\.\d+ }/);
      await user.click("Undo");
      expect(await user.study()).toBe(CABLE);
    });

    test("a field takes any unit, and a slider leads back from a design that cannot be", async () => {
      const user = await withText(CABLE);
      await user.set("Value of core in mm", "1,2 cm");
      await user.press("Enter");
      await soon(() => user.study()).toContain("core: 12 mm");
      await user.set("Value of core in mm", "12 kV");
      await user.press("Enter");
      await user.find(".variables .fault", '"kV" is not a unit of length');
      await user.set("core", 200);
      await user.find(".status", "the text has faults");
      await user.set("core", 10);
      expect((await user.values()).stress).toSatisfy(near(1e6 * cableField(5, 5), 0.006));
    });

    test("a design without a solution has no values", async () => {
      const user = await opening("test/cases/errors/missed-runaway.yaml");
      await user.find(".caption.bad", "runaway");
      expect(await user.texts(".charts")).toEqual([]);
      expect(new Set(await user.texts("output"))).toEqual(new Set(["–"]));
      await user.pose("runaway");
    });

    test("all of it works from the keyboard", async () => {
      const user = await withText(CABLE);
      await user.values();
      const focused = () => user.page.evaluate(() => document.activeElement.id || document.activeElement.className);
      const tabTo = async (wanted) => {
        for (let count = 0; count < 40 && (await focused()) !== wanted; count++) await user.press("Tab");
        expect(await focused()).toBe(wanted);
      };
      await tabTo("area");
      await user.press("n", "n", "F2");
      await user.find("h2", "Name the region oil");
      await user.type("ester");
      await user.press("Enter");
      await soon(focused).toMatch(/^area/);
      await tabTo("variable-1");
      await user.press("End");
      await soon(() => user.text(".cm-content")).toMatch(/paper: { relativePermittivity: 6 } {2}ester: {/);
      await tabTo("primary");
      await user.press("Enter");
      await user.find(".optimizing", "The text has");
    });
  });

  describe("optimizing", () => {
    test("the flagship reaches the command line's optimum, and has its report", async () => {
      const out = files.fresh();
      const { json } = await fieldgrade(["optimize", "studies/joint.yaml", "--json", "--out", out]);
      const user = await opening("studies/joint.yaml");
      await user.values();
      await user.find(".helps:not(.stale)", "helps");
      await user.pose("flagship");
      await user.click("Optimize");
      await user.find("figcaption", "tangential field by iteration");
      await user.find("output.provisional");
      await user.pose("optimizing");
      await user.find(".optimizing", "The text has the optimum");
      const values = await user.values();
      await user.pose("optimum");
      // Browsers round exp and pow in other ways than Node does, and a search magnifies that along its flat directions.
      expect(values.peakField).toSatisfy(near(json.quantities.peakField, 1e-4));
      const study = await user.study();
      expect(study.split("\n")[0]).toMatch(/^# The 320 kV joint/);
      const solved = await fieldgrade(["solve", files.write("found.yaml", study), "--json", "--out", files.fresh()]);
      for (const [name, value] of Object.entries(values))
        expect(value, name).toSatisfy(near(solved.json.quantities[name], 1e-6));

      const { name, text } = await user.saved("Download report");
      const outline = (html) => [...html.matchAll(/<h2>[^<]*|<figure class="\w+" id="[^"]*|<th>[^<]*/g)].flat();
      expect([name, outline(text)]).toEqual(["joint-report.html", outline(readFileSync(`${out}/report.html`, "utf8"))]);
      expect(text).toMatch(/tangential field: down from 2\.100 ± 0\.011 kV\/mm to 1\.83/);
      await user.click("Undo");
      await user.find("button", "Take it into the text");
      await user.drop({ "sent.html": text });
      await user.find(".name", "sent.yaml");
      expect(await user.study()).toBe(study);
    });

    test("an optimum is not claimed for a study that has been changed since", async () => {
      const user = await withText(CABLE.replace("max: 24 mm", "max: 12 mm"));
      await user.values();
      await user.click("Optimize");
      await user.find(".optimizing", "The text has the optimum");
      await user.replace("100 kV", "200 kV");
      await user.find(".outcome", "its result does not hold");
      expect(await user.text(".optimizing")).not.toMatch(/optimum|down from/);
    });

    test.each([1, 2])("a search that is stopped by %i clicks keeps its best design", async (clicks) => {
      const user = await opening("studies/drawings/bushing.yaml");
      const { axial } = await user.values();
      await user.click("Optimize");
      await soon(async () => Number(/Iteration (\d+)/.exec(await user.text(".optimizing"))?.[1])).toBeGreaterThan(2);
      for (const words of ["Stop", "Stop at once"].slice(0, clicks)) await user.click(words);
      await user.find(".optimizing", "The text has this design");
      expect(await user.text(".outcome")).toMatch(/not an optimum\.(?! --resume)/);
      expect((await user.values()).axial).toBeLessThan(0.97 * axial);
      await user.pose("stopped");
    });
  });

  describe("files", () => {
    test("a dropped DXF is named, solved and reported", async () => {
      const user = await opening();
      await user.pose("empty");
      await user.drop({ "coax.dxf": dxfText([circleOn("0", [0, 0], 10), circleOn("0", [0, 0], 30)]) });
      await user.find("h2", "A study from coax.dxf");
      await user.pose("import");
      await user.click("Import");
      await user.find(".notice", "taken as planar");
      await user.find("svg .curve");
      await user.values();
      await user.pose("imported");
      await user.clickAt([0, 10]);
      await user.find("h2", "Name the curve c");
      await user.type("core");
      await user.press("Enter");
      await user.find(".labels .curve", "core");
      const { electrodes, geometry } = parse(await user.study());
      expect([geometry.curves.core.radius, "core" in electrodes]).toEqual([10, true]);
      expect((await user.values()).energy).toSatisfy(near((Math.PI * EPSILON * 1e10) / Math.log(3), 0.006));
      const { name, text } = await user.saved("Download report");
      expect(name).toBe("coax-report.html");
      const [shown] = await user.texts("output");
      await user.open(files.write(name, text));
      expect(await user.texts("tbody tr")).toContainEqual(`energy${shown}`);
      await user.pose("report");
    });

    test("what cannot be imported says why, and so does what needs the command line", async () => {
      const user = await opening();
      await user.drop({ "box.dxf": dxfText([boxOn("0", 0, 0, 5, 5)], { header: [] }) });
      await user.click("Import");
      await user.find("[role=alert]", "does not say its unit");
      await user.press("Escape");
      await user.drop({ "my bar.geo": "Point(1) = {0, 0, 0};" });
      await user.find(".notice", "fieldgrade init study.yaml --geo 'my bar.geo' --unit mm");
      await user.drop({ "s.yaml": "geometry: { geo: bar.geo, unit: mm, symmetry: planar }\n" });
      await user.find(".problems", "fieldgrade solve s.yaml");
      expect(await user.text(".problems")).toContain("bar.geo: a Gmsh script needs Gmsh");
      await user.pose("nothing-to-draw");
      await user.click("Command line");
      await user.find("pre", "fieldgrade pareto s.yaml");
      await user.pose("commands");
    });

    test("a FEMM file and a mesh become studies, and a missing mesh can be added", async () => {
      const user = await opening();
      await user.drop({ "plates.fee": femmText(platesWith()) });
      await user.find(".name", "plates.yaml");
      const { json } = await fieldgrade([
        "solve",
        files.write("plates.yaml", await user.study()),
        "--json",
        "--out",
        files.fresh(),
      ]);
      for (const [name, value] of Object.entries(await user.values()))
        expect(value).toSatisfy(near(json.quantities[name], 1e-6));
      const mesh = { "termination.msh": readFileSync("studies/termination.msh") };
      await user.drop(mesh);
      await user.click("Import");
      await user.find(".cm-content", 'mesh: "termination.msh"');
      await user.drop({
        "t.yaml": readFileSync("studies/termination.yaml", "utf8").replace("termination.msh", "in/termination.msh"),
      });
      await user.find(".problems", "in/termination.msh: no such file");
      await user.drop(mesh);
      expect(Object.keys(await user.values())).toContain("losses");
      await user.click("Files");
      await user.find(".files", "in/termination.msh");
      await user.pose("files");
    });

    test("a table's columns are chosen by clicks", async () => {
      const user = await withText(
        `${CABLE.replace("100 kV", "0 V").replace(/ {2}capacitance:.*\n/, "")}time: { end: 2 µs, steps: 4 }\n`,
      );
      await user.find(".cm-content", "time:");
      await user.find("svg .curve");
      await user.drop({ "shot.csv": "one;two;three\n0;7;0\n1;7;50\n2;7;20\n" });
      await user.click("Write into the study");
      await user.find("[role=alert]", "Click the column of the voltage");
      await user.click("Column 1");
      await user.click("Column 3");
      await user.set("Unit of the time", "µs");
      await user.set("Unit of the voltage", "kV");
      await user.pose("table");
      await user.click("Write into the study");
      await user.find(".cm-content", "recorded: { file: shot.csv, column: 3, unit: kV, timeColumn: 1, timeUnit: µs }");
      expect((await user.values()).stress).toSatisfy(near(0.5e6 * cableField(10), 0.006));
    });

    test("closing the tab loses nothing, and a saved page has the study and its files", async () => {
      const path = await pageFor(files, "studies/termination.yaml");
      const user = await User.opening(browser, path);
      const own = await user.values();
      await user.set("a2", 150);
      await user.find("output.provisional");
      const changed = await user.values();
      await user.open(path);
      await user.find(".notice", "as you left it");
      expect(await user.values()).toEqual(changed);
      const { name, text } = await user.saved("Save page");
      await user.click("Open the page's own study");
      await soon(() => user.values()).toEqual(own);
      await user.click("Open…");
      await user.find(".cards", "termination.yaml");
      await user.pose("open");
      const reviewer = await User.opening(browser, files.write(name, text));
      expect(await reviewer.values()).toEqual(changed);
    });

    test("names and a title that are HTML stay text, and no connection is allowed", async () => {
      const markup = '</script><img src=x onerror=alert(1)><!-- "&amp;';
      const tag = "<b onmouseover=alert(2)>oil";
      const hostile = CABLE.replace("Two-layer cable", JSON.stringify(markup))
        .replace("field on the core", JSON.stringify(markup))
        .replaceAll("  oil:", `  ${JSON.stringify(tag)}:`);
      const user = await withText(hostile);
      await user.values();
      await user.click("Drawing");
      await user.pointAt([30, 15]);
      await user.find(".probe", tag);
      expect([await user.text("h1"), (await user.texts(".quantities label"))[0]]).toEqual([markup, markup]);
      expect(await user.texts("img, #app b[onmouseover]")).toEqual([]);
      await user.pose("markup");
      const [page, report] = [await user.saved("Save page"), await user.saved("Download report")];
      await user.open(files.write("again.html", page.text));
      expect(await user.study()).toBe(hostile);
      const broken = await user.page.evaluate(
        () =>
          new Promise((done) => {
            addEventListener("securitypolicyviolation", ({ effectiveDirective }) => done(effectiveDirective));
            fetch("data:,").catch(() => {});
          }),
      );
      expect(broken).toBe("connect-src");
      await new Promise((done) => setTimeout(done, 200));
      user.trouble = user.trouble.filter((line) => !/Content.Security.Policy/i.test(line));
      await user.open(files.write("report.html", report.text));
      expect(await user.text("h1")).toBe(markup);
    });
  });

  test("an example opens from the empty page, and fills a large screen", async () => {
    const user = await opening(undefined, { width: 2560, height: 1380 });
    await user.click("Coated DC spacer");
    expect((await user.values()).margin).toBeGreaterThan(1);
    const overflow = () => [
      document.documentElement.scrollWidth - innerWidth,
      document.documentElement.scrollHeight - innerHeight,
    ];
    expect(await user.page.evaluate(overflow)).toEqual([0, 0]);
    await user.pose("large");
  });
});
