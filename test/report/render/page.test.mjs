import { expect, test } from "vitest";
import { pageHtml } from "../../../src/report/render/page.ts";

const htmlOf = (block, drawn = new Map()) =>
  /<div class="blocks">\n(.*)\n<\/div><\/section>/s.exec(
    pageHtml("", "", [{ title: "", blocks: [block] }], drawn, ""),
  )[1];
const dataIn = (html) => JSON.parse(/<script type="application\/json">(.*?)<\/script>/s.exec(html)[1]);

test.each([
  [{ kind: "text", text: `&<>"'` }, "<p>&#38;&#60;&#62;&#34;&#39;</p>"],
  [{ kind: "text", text: "No.", tone: "bad" }, '<p class="bad">No.</p>'],
  [{ kind: "text", text: "Mind.", tone: "warning" }, '<p class="warning"><b>Warning:</b> Mind.</p>'],
  [{ kind: "code", text: "a<b" }, "<pre>a&#60;b</pre>"],
  [{ kind: "code", text: "a<b", summary: "c>d" }, "<details><summary>c&#62;d</summary><pre>a&#60;b</pre></details>"],
])("%j is written as %s", (block, html) => expect(htmlOf(block)).toBe(html));

test("a table has one row of headings, and no markup from any cell", () => {
  expect(
    htmlOf({
      kind: "table",
      head: ["<", "b"],
      rows: [
        [">", "d"],
        ["e", ""],
      ],
    }),
  ).toBe(
    '<div class="scroll"><table><thead><tr><th>&#60;</th><th>b</th></tr></thead>' +
      "<tbody><tr><td>&#62;</td><td>d</td></tr>\n<tr><td>e</td><td></td></tr></tbody></table></div>",
  );
});

test("a chart carries its data to six digits, whole numbers in full, and cannot end its script", () => {
  const chart = { kind: "chart", name: "n", title: "</script>", caption: "<i>", series: [{ x: [2 / 3, 123456789] }] };
  const html = htmlOf(chart);
  expect(dataIn(html)).toEqual({ ...chart, series: [{ x: [0.666667, 123456789] }] });
  expect(html).toMatch(/^<figure class="chart" id="n">.*aria-label="&#60;\/script&#62;".*charts\/n\.png/);
  expect(html).toContain("<figcaption>&#60;i&#62;</figcaption>");
  expect(html).not.toContain("<input");
});

test("a slider has a place for each frame, and opens at the chart's own or else the first", () => {
  const sliderAt = (frame) => /<input.*?>/.exec(htmlOf({ kind: "chart", title: "", frames: [1, 2, 3, 4], frame }))[0];
  expect([2, undefined].map(sliderAt)).toEqual(
    [2, 0].map((at) => `<input type="range" min="0" max="3" value="${at}">`),
  );
});

test("a picture is embedded with what the pointer reads, and without its mesh", () => {
  const picture = { kind: "picture", name: "n", title: '"t"', panels: [] };
  expect(htmlOf(picture, new Map([[picture, { png: Buffer.from("png"), hover: { colours: [7] } }]]))).toBe(
    '<figure class="picture" id="n"><div class="scroll"><img alt="&#34;t&#34;" src="data:image/png;base64,cG5n"></div>' +
      '<script type="application/json">{"colours":[7]}</script></figure>',
  );
});

test("a page leaves out empty sections, runs its viewer, and may not use the network", () => {
  const section = (title, ...texts) => ({ title, blocks: texts.map((text) => ({ kind: "text", text })) });
  const page = pageHtml(
    "a<",
    "b>",
    [section("c&", "1"), section("empty"), section("d", "2", "3")],
    new Map(),
    "go(1<2)",
  );
  expect(page.match(/<(title|h1|h2|p|script)>.*?<\/\1>/g).join("")).toBe(
    "<title>a&#60;</title><h1>a&#60;</h1><p>b&#62;</p><h2>c&#38;</h2><p>1</p><h2>d</h2><p>2</p><p>3</p><script>go(1<2)</script>",
  );
  expect(page).toMatch(/charset="utf-8".*Content-Security-Policy" content="default-src 'none'; img-src data:;/s);
});

test("the contents lead to each section, and a folded one says what it holds", () => {
  const table = { kind: "table", head: [], rows: [] };
  const sections = [
    { title: "a", blocks: [table] },
    { title: "empty", blocks: [] },
    { title: "<b", blocks: [table, table], folded: true },
  ];
  expect(pageHtml("", "", sections, new Map(), "").match(/<a .*?<\/a>|<section.*?(?=<div)/g)).toEqual([
    '<a href="#section-1">a</a>',
    '<a href="#section-2">&#60;b</a>',
    '<section id="section-1"><h2>a</h2>',
    '<section id="section-2"><details><summary><h2>&#60;b</h2><small>2 tables</small></summary>',
  ]);
});
