// The entry of a browser's worker: from a study's text and files to an optimum and its report, with all kept in memory.
import { SILENT } from "../../src/design/commands/context.ts";
import { defaultOptimizer, runOptimize } from "../../src/design/commands/optimize.ts";
import { runInfoOf } from "../../src/design/commands/run-info.ts";
import { runSolve } from "../../src/design/commands/solve.ts";
import { hostWith } from "../../src/design/study/host.ts";
import { studyFromText } from "../../src/design/study/load.ts";
import { openRun } from "../../src/formats/run/stored-run.ts";
import { sectionsOf } from "../../src/report/content/index.ts";
import { drawChart } from "../../src/report/render/canvas.ts";
import { drawPicture } from "../../src/report/render/picture.ts";

function coloursOf(figure) {
  const canvas = new OffscreenCanvas(1, 1);
  (figure.kind === "chart" ? drawChart : drawPicture)(figure, canvas);
  return new Set(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer))
    .size;
}

async function work({ command, text, files }) {
  const study = studyFromText("study.yaml", text, [], hostWith(new Map(Object.entries(files))));
  const kept = {};
  const folder = {
    write: () => {},
    saveDesign: (name) => name,
    saveFields: (name, fields) => Object.assign(kept, { [`fields/${name}.json`]: fields }),
    openLog: (name) => {
      kept[name] = [];
      return { earlier: [], append: (record) => kept[name].push(record), keepFirst: () => {} };
    },
  };
  const context = { folder, listener: SILENT };
  const result = await (command === "solve"
    ? runSolve(study, {}, context)
    : runOptimize(study, { optimizer: defaultOptimizer(study) }, context));
  const info = runInfoOf({ command, name: "study", study, arguments: [], options: {} }, {});
  Object.assign(kept, { "run.json": info, "study.json": study.data, "result.json": result });
  const run = openRun({ folder: "", json: (name) => kept[name], lines: (name) => kept[name] ?? [], shellWord: String });
  const blocks = sectionsOf(run).flatMap((section) => section.blocks);
  const colours = ["chart", "picture"].map((kind) => coloursOf(blocks.find((block) => block.kind === kind)));
  return { result, answer: blocks[0].text, colours };
}

self.onmessage = ({ data }) => work(data).then(postMessage, (error) => postMessage({ failure: error.message }));
