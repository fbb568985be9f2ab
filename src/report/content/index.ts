import { stringify } from "yaml";
import type { Results } from "../../formats/run/results.js";
import type { AnyRun, StoredRun } from "../../formats/run/stored-run.js";
import { type Block, DESIGN_ID, type Section, say } from "../document.js";
import { arranged, LEADING_FIELDS, type Leading } from "./arrangement.js";
import { checkAnswer, checkDetails } from "./check.js";
import { compareAnswer, compareDetails } from "./cost.js";
import { paretoAnswer, paretoDetails, toleranceAnswer, toleranceDetails } from "./design-studies.js";
import { steadyCurveChart } from "./heat.js";
import { fitAnswer, fitDetails, validateAnswer, validateDetails } from "./methods.js";
import { convergenceCharts, optimizeAnswer, optimizeDetails } from "./optimization.js";
import { sensitivityAnswer, sensitivityDetails, solveAnswer, solveDetails } from "./solved.js";
import { sweepAnswer, sweepDetails } from "./sweep.js";
import { warningBlocks } from "./wording.js";

type Content<C extends keyof Results> = [
  answer: (run: StoredRun<C>) => Block[],
  details: (run: StoredRun<C>) => Section[],
  leading?: Leading,
];

const CONTENTS: { [C in keyof Results]: Content<C> } = {
  solve: [solveAnswer, solveDetails, LEADING_FIELDS],
  sensitivity: [sensitivityAnswer, sensitivityDetails, [["sensitivities-1"], ["sensitivities-2"], ["leverage"]]],
  optimize: [optimizeAnswer, optimizeDetails, LEADING_FIELDS],
  sweep: [sweepAnswer, sweepDetails],
  pareto: [paretoAnswer, paretoDetails],
  tolerance: [toleranceAnswer, toleranceDetails],
  compare: [compareAnswer, compareDetails, [["cost-by-variables"], ["cost-by-quantities"]]],
  validate: [validateAnswer, validateDetails],
  fit: [fitAnswer, fitDetails],
  check: [checkAnswer, checkDetails],
};

const contentOf = ({ info }: AnyRun): Content<keyof Results> => CONTENTS[info.command] as Content<keyof Results>;

/** What a run found, in words and tables. The terminal shows this too. */
export function answerOf(run: AnyRun): Block[] {
  if (run.runaway) return [say(run.runaway.message, "bad"), ...warningBlocks(run.runaway.warnings)];
  if (!run.result)
    return [say("This run has not ended, so it has no result. Run its command again with --resume.", "bad")];
  return contentOf(run)[0](run as StoredRun);
}

/** The file of a run that has the design which it ended with, and that file's text. */
function lastDesignOf({ info, result, text }: AnyRun): [name: string, text: string] | undefined {
  const name = result?.status === "converged" ? "optimum.yaml" : "best.yaml";
  const found = info.command === "optimize" ? text?.(name) : undefined;
  return found === undefined ? undefined : [name, found];
}

/** A run in the workbench has no command line and no folder. */
const isFromWorkbench = ({ folder }: AnyRun): boolean => folder === "";

function workbenchAdvice(run: AnyRun): Section[] {
  if (!run.study) return [];
  const [name = "study.json", text] = lastDesignOf(run) ?? [];
  const files = Object.keys(run.info.inputs ?? {}).length > 0 ? ", and then the files that its study reads" : "";
  const blocks: Block[] = [
    say(`To try other values and see the field follow, drop this report onto a fieldgrade workbench page${files}.`),
  ];
  if (!isFromWorkbench(run))
    blocks.push(say("From inside the run folder, this opens the workbench with the design in it:"), {
      kind: "code",
      text: `fieldgrade open ${name}`,
    });
  if (text) blocks.push({ kind: "code", summary: "The study, with this design in it", text, id: DESIGN_ID });
  return [{ title: "Changing this design", blocks, folded: true }];
}

function provenance(run: AnyRun): Section {
  const { info, study, shellWord } = run;
  const command = (words: string[]): string => ["fieldgrade", ...words].map(shellWord).join(" ");
  const options = Object.entries(info.options).flatMap(([key, value]) => {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === true ? [flag] : [value].flat().flatMap((entry) => [flag, String(entry)]);
  });
  const how = isFromWorkbench(run) ? "in its workbench. This command does the same" : "with this command";
  const blocks: Block[] = [
    say(`Made by fieldgrade ${info.fieldgrade} on ${info.created.slice(0, 10)}, ${how}:`),
    { kind: "code", text: command(info.arguments) },
  ];
  if (study && !isFromWorkbench(run))
    blocks.push(
      say("The run folder holds its own copy of the study and its files. From inside it, this repeats the run:"),
      { kind: "code", text: command([info.command, "study.json", ...options]) },
    );
  const id = study && !lastDesignOf(run) ? DESIGN_ID : undefined;
  if (study)
    blocks.push({ kind: "code", summary: "The study, in SI units and with all defaults", text: stringify(study), id });
  return { title: "Repeating this run", blocks, folded: true };
}

export const subtitleOf = ({ info }: AnyRun): string => `fieldgrade ${info.command}, ${info.created.slice(0, 10)}`;

/** All that a run shows beyond its answer, by subject. */
export function detailsOf(run: AnyRun): Section[] {
  return run.result
    ? contentOf(run)[1](run as StoredRun)
    : [
        { title: "Heat", blocks: steadyCurveChart(run.runaway?.curve ? [["design", run.runaway.curve]] : []) },
        { title: "So far", blocks: convergenceCharts(run.info, run.iterations) },
      ];
}

export function sectionsOf(run: AnyRun): Section[] {
  const details = arranged(detailsOf(run), contentOf(run)?.[2] ?? []);
  return [{ title: "The answer", blocks: answerOf(run) }, ...details, ...workbenchAdvice(run), provenance(run)];
}
