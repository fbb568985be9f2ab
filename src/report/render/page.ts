import { toBase64 } from "../../base/bytes.js";
import type { Block, Chart, Picture, Section, TableBlock } from "../document.js";
import type { HoverMap } from "./picture.js";

export type Drawn = Map<Picture, { png: Uint8Array; hover: HoverMap }>;

const STYLE = `
*{box-sizing:border-box}
body{font:16px/1.5 system-ui,"DejaVu Sans",sans-serif;color:#1c1c1c;background:#fff;max-width:1180px;margin:0 auto;padding:1rem 1.2rem 3rem;overflow-wrap:anywhere}
h1{font-size:1.8rem;margin:.6rem 0 0}
h2{font-size:1.25rem;margin:2rem 0 .8rem;padding-bottom:.25rem;border-bottom:1px solid #ccc;break-after:avoid}
nav{display:flex;flex-wrap:wrap;gap:.1rem 1.2rem;margin-top:.6rem;font-size:.92rem}
a{color:#005a8e}
summary{cursor:pointer}
section>details>summary{margin-top:1rem;padding-bottom:.25rem;border-bottom:1px solid #ccc;break-after:avoid}
section>details[open]>summary{margin-bottom:.8rem}
summary h2{display:inline;border:0}
summary small{color:#555;margin-left:.8rem}
header p,figcaption{color:#555;font-size:.88rem;margin:.2rem 0}
.blocks{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));gap:1rem 1.5rem}
.blocks>*{grid-column:1/-1;margin:0;min-width:0}
.blocks>.chart{grid-column:auto}
.good,.warning,.bad{padding:.6rem .9rem;border-left:5px solid}
.good{border-color:#009e73;background:#ecf7f3;font-size:1.12rem}
.warning{border-color:#e69f00;background:#fdf6e6}
.bad{border-color:#d55e00;background:#fcefe6;font-size:1.12rem}
.scroll{overflow-x:auto}
table{border-collapse:collapse;font-size:.92rem;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{text-align:left;padding:.28rem 1.3rem .28rem 0;border-bottom:1px solid #e2e2e2}
td{white-space:nowrap}td:last-child{white-space:normal;min-width:11rem}
th{border-bottom-color:#888;vertical-align:bottom}
.plot{position:relative;height:350px}
img{display:block;width:100%;min-width:640px}
label{display:flex;gap:.8rem;align-items:center;font-size:.88rem}
label input{flex:1;min-width:0}
output{min-width:10em}
pre{background:#f4f4f4;padding:.6rem .9rem;margin:0;white-space:pre-wrap;font-size:.85rem}
#tip{position:fixed;pointer-events:none;background:#000c;color:#fff;padding:.25rem .5rem;border-radius:4px;font-size:.8rem;white-space:pre}
figure,tr{break-inside:avoid}
@media screen and (max-width:760px){.blocks{grid-template-columns:minmax(0,1fr)}body{padding:.6rem}th{white-space:nowrap}}
@page{margin:14mm 12mm}
@media print{body{font-size:11px;padding:0}.blocks{display:block;orphans:1;widows:1}.blocks>*{margin-bottom:.7rem}.blocks>.chart{display:inline-block;width:49%;vertical-align:top}
.plot{height:auto}canvas{width:100%!important;height:auto!important}label,#tip,nav,summary small{display:none}summary{display:block}img{min-width:0;max-height:105mm;object-fit:contain}.scroll{overflow:visible}
table{font-size:9px}td{white-space:normal}td:last-child{min-width:0}th,td{padding-right:.6rem}.good,.bad{font-size:13px}h2{font-size:15px;margin-top:1rem}figcaption,pre{font-size:9px}figcaption{padding-right:.6rem}summary+pre{columns:3}}`;

const escaped = (text: string): string => text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** JSON that cannot end its script element. Six digits are more than any chart shows. */
function dataScript(value: unknown): string {
  const json = JSON.stringify(value, (_, entry) =>
    typeof entry === "number" && !Number.isInteger(entry) ? Number(entry.toPrecision(6)) : entry,
  );
  return `<script type="application/json">${json.replaceAll("<", "\\u003c")}</script>`;
}

function tableHtml(block: TableBlock): string {
  const [head, ...rows] = [block.head, ...block.rows].map(
    (row, i) =>
      `<tr>${row.map((cell) => (i === 0 ? `<th>${escaped(cell)}</th>` : `<td>${escaped(cell)}</td>`)).join("")}</tr>`,
  );
  return `<div class="scroll"><table><thead>${head}</thead><tbody>${rows.join("\n")}</tbody></table></div>`;
}

const captionHtml = ({ caption }: Chart | Picture): string =>
  caption ? `<figcaption>${escaped(caption)}</figcaption>` : "";

function chartHtml(chart: Chart): string {
  const slider = chart.frames
    ? `<label>Time <input type="range" min="0" max="${chart.frames.length - 1}" value="${chart.frame ?? 0}"><output></output></label>`
    : "";
  const plot = `<div class="plot"><canvas role="img" aria-label="${escaped(chart.title)}"></canvas></div>`;
  const fallback = `<noscript>This chart needs JavaScript. It is also charts/${chart.name}.png in the run folder.</noscript>`;
  return `<figure class="chart" id="${chart.name}">${plot}${fallback}${slider}${captionHtml(chart)}${dataScript(chart)}</figure>`;
}

function blockHtml(block: Block, drawn: Drawn): string {
  switch (block.kind) {
    case "text":
      return `<p${block.tone ? ` class="${block.tone}"` : ""}>${block.tone === "warning" ? "<b>Warning:</b> " : ""}${escaped(block.text)}</p>`;
    case "code":
      return block.summary
        ? `<details><summary>${escaped(block.summary)}</summary><pre${block.id ? ` id="${block.id}"` : ""}>${escaped(block.text)}</pre></details>`
        : `<pre>${escaped(block.text)}</pre>`;
    case "table":
      return tableHtml(block);
    case "chart":
      return chartHtml(block);
    case "picture": {
      const { png, hover } = drawn.get(block) as NonNullable<ReturnType<Drawn["get"]>>;
      const image = `<img alt="${escaped(block.title)}" src="data:image/png;base64,${toBase64(png)}">`;
      return `<figure class="picture" id="${block.name}"><div class="scroll">${image}</div>${captionHtml(block)}${dataScript(hover)}</figure>`;
    }
  }
}

/** What a folded section holds. */
function tallyOf({ blocks }: Section): string {
  return (["picture", "chart", "table"] as const)
    .map((kind) => ({ kind, count: blocks.filter((block) => block.kind === kind).length }))
    .flatMap(({ kind, count }) => (count > 0 ? `${count} ${kind}${count > 1 ? "s" : ""}` : []))
    .join(", ");
}

function sectionHtml(section: Section, id: string, drawn: Drawn): string {
  const heading = `<h2>${escaped(section.title)}</h2>`;
  const blocks = `<div class="blocks">\n${section.blocks.map((block) => blockHtml(block, drawn)).join("\n")}\n</div>`;
  return section.folded
    ? `<section id="${id}"><details><summary>${heading}<small>${tallyOf(section)}</small></summary>${blocks}</details></section>`
    : `<section id="${id}">${heading}${blocks}</section>`;
}

/** One file that needs no network, and is forbidden to use it. */
export function pageHtml(
  title: string,
  subtitle: string,
  sections: Section[],
  drawn: Drawn,
  viewerScript: string,
): string {
  const filled = sections.filter(({ blocks }) => blocks.length > 0);
  const body = filled.map((section, k) => sectionHtml(section, `section-${k + 1}`, drawn));
  const contents = filled.map((section, k) => `<a href="#section-${k + 1}">${escaped(section.title)}</a>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${STYLE}</style>
<header><h1>${escaped(title)}</h1><p>${escaped(subtitle)}</p><nav aria-label="Contents">${contents.join("\n")}</nav></header>
<main>
${body.join("\n")}
</main>
<div id="tip" hidden></div>
<script>${viewerScript}</script>
</html>
`;
}
