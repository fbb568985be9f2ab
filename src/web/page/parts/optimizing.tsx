/** Starting and stopping a search, its convergence, and how it has ended. */

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { convergenceCharts } from "../../../report/content/optimization.js";
import { ChartChoice } from "./chart-view.js";
import type { Props } from "./props.js";

const OUTDATED =
  "The study has been changed since this search began, so its result does not hold for it. Optimize again.";

export function Optimizing({ bench }: Props): JSX.Element {
  const { study, search, viewing } = bench;
  const { phase, progress, ending, subject, iterations } = search;
  const charts = useComputed(() => (subject.value ? convergenceCharts(subject.value.info, iterations.value) : []));
  const info = study.sound.value?.info;
  const lack = study.isFaulty.value
    ? "Mend the faults of the text first."
    : info && (info.variables.length === 0 || info.minimized.length === 0)
      ? "This needs variables, and an objective under minimize."
      : undefined;
  const isIdle = phase.value === "idle";
  const { design, status, answer: told = [] } = ending.value ?? {};
  const isOutdated = search.isOutdated.value;
  const answer = isOutdated && (told.length > 0 || !isIdle) ? [{ text: OUTDATED, tone: "warning" }] : told;
  const isTaken =
    design &&
    Object.entries(design).every(
      ([name, value]) => Math.abs(study.design.value[name] - value) <= 1e-9 * Math.abs(value),
    );
  const start = (): void => {
    if (viewing.chosen.value === "drawing") viewing.chosen.value = "field";
    void bench.attempt(() => search.start());
  };
  return (
    <div class="optimizing">
      {(charts.value.length > 0 || answer.length > 0) && (
        <div class="outcome">
          <div role="status">
            {answer.map(({ text, tone }) => (
              <p class={`said ${tone ?? ""}`} key={text}>
                {text}
              </p>
            ))}
          </div>
          <ChartChoice label="Chart of the convergence" charts={charts.value} />
        </div>
      )}
      {!isIdle && <progress value={progress.value.done} aria-label="Progress of the search" />}
      <div class="row">
        <button
          type="button"
          class={isIdle ? "primary" : ""}
          disabled={isIdle && (!info || lack !== undefined)}
          onClick={isIdle ? start : () => search.stop()}
        >
          {{ idle: "Optimize", running: "Stop", stopping: "Stop at once" }[phase.value]}
        </button>
        {!isIdle && (
          <span class="quiet">
            {phase.value === "stopping" ? "Solving the best design for its report…" : progress.value.note}
          </span>
        )}
        {isIdle && lack && <span class="quiet">{lack}</span>}
        {isIdle && !lack && isTaken && (
          <span class="quiet">
            The text has {status === "converged" && !isOutdated ? "the optimum" : "this design"}.
          </span>
        )}
        {isIdle && !lack && design && !isTaken && (
          <button type="button" onClick={() => bench.attempt(() => search.take())}>
            Take it into the text
          </button>
        )}
        {isIdle && ending.value && (
          <button type="button" class="plain" onClick={() => search.forget()}>
            Clear
          </button>
        )}
      </div>
    </div>
  );
}
