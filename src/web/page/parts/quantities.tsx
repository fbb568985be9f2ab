/** Each quantity with its error and its limits. Only a checked value is black and has a verdict. */

import type { JSX } from "preact";
import { formatValue } from "../../../base/units.js";
import type { RunInfo } from "../../../formats/run/results.js";
import { showLimit, showVerdict, standing as standingAgainst } from "../../../report/content/limits.js";
import { dimensionOf, labelOf, ownQuantities, showQuantity } from "../../../report/content/wording.js";
import type { Props } from "./props.js";

const PROVISIONAL_DIGITS = 3;

function Status({ bench: { outcomes, study, search } }: Props): JSX.Element {
  const { shown, standing, progress } = outcomes;
  const { nodes = 0, steps = 0, errors } = shown.value?.solved ?? {};
  const size = `${nodes.toLocaleString("en")} nodes${steps > 0 ? `, ${steps} steps` : ""}`;
  const working = study.isSettled.value && !search.passing.value ? `Checking… ${progress.value}` : "";
  const words = {
    none: working || "Solving…",
    stale: working || "Solving…",
    provisional: working || "Quick solve; errors not estimated",
    checked: errors ? `Checked on ${size}` : `Solved on ${size}; errors not estimated`,
    failed: "No solution",
  }[standing.value];
  return (
    <p class={`status ${study.isFaulty.value ? "failed" : standing.value}`} title={words}>
      {study.isFaulty.value ? "Not solved: the text has faults" : words}
    </p>
  );
}

function Quantity({ bench, info, name, id }: Props & { info: RunInfo; name: string; id: string }): JSX.Element {
  const { outcomes, viewing } = bench;
  const [shown, standing] = [outcomes.shown.value, outcomes.standing.value];
  const solved = shown?.solved.quantities[name] !== undefined ? shown.solved : undefined;
  const dimension = dimensionOf(info, name);
  const textOf = (key: string): string =>
    !solved
      ? "–"
      : shown?.isChecked
        ? showQuantity(info, key, solved)
        : formatValue(solved.quantities[key], dimension, PROVISIONAL_DIGITS);
  const remark = solved && { provisional: "provisional", stale: "out of date" }[standing as string];
  const worst = shown?.cases.find(
    (own) => solved?.quantities[own.name ? `${name}@${own.name}` : name] === solved?.quantities[name],
  );
  const peak = solved && worst?.peaks.find((own) => own.name === name);
  const byCase = Object.entries(solved?.quantities ?? {}).filter(([key]) => key.startsWith(`${name}@`));
  const isLargest = byCase.every(([, value]) => value <= (solved?.quantities[name] ?? 0));
  const rank = byCase.length < 2 ? "" : isLargest ? "largest " : "least ";
  const seen = viewing.loadCase.value;
  const goToPeak = (): void => {
    if (!peak) return;
    [viewing.chosen.value, viewing.caseName.value, viewing.time.value] = [
      dimension === "temperature" ? "temperature" : "field",
      worst?.name,
      peak.time,
    ];
    viewing.camera.approach([1e3 * peak.point[0], 1e3 * peak.point[1]]);
  };
  const limits = info.limits.filter((limit) => limit.name.split("@")[0] === name);
  return (
    <li>
      <label for={id}>{labelOf(info, name)}</label>
      {/* A screen reader would read out every step of a slider. */}
      <output
        id={id}
        class={standing}
        aria-live="off"
        aria-busy={standing !== "checked" && standing !== "failed"}
        data-name={name}
        data-value={solved?.quantities[name]}
      >
        {textOf(name)}
        {remark && <small> {remark}</small>}
      </output>
      <div class="facts">
        {info.minimized.some((own) => own.split("@")[0] === name) && <span class="goal">objective</span>}
        {limits.map((limit) => {
          const isJudged = solved && standing !== "stale";
          const { isBroken, isClose } = isJudged ? standingAgainst(solved, limit) : { isBroken: false, isClose: false };
          const verdict = standing === "checked" ? showVerdict(!isBroken, isClose) : isBroken ? "seems broken" : "";
          const tone = isBroken ? "broken" : standing !== "checked" ? "" : isClose ? "close" : "holds";
          return (
            <span class={tone} key={limit.name + limit.bound}>
              {limit.name.includes("@") && `${limit.name.split("@")[1]} `}
              {limit.bound === "max" ? "≤" : "≥"} {formatValue(limit.limit, dimension)}
              {verdict && `: ${verdict}`}
            </span>
          );
        })}
        {solved && worst?.name && (
          <span>
            {rank}in {worst.name}
          </span>
        )}
        {solved && seen && seen !== worst && solved.quantities[`${name}@${seen.name}`] !== undefined && (
          <span>
            {seen.name}: {textOf(`${name}@${seen.name}`)}
          </span>
        )}
        {peak && (
          <button type="button" class="link" title="Show where and when it occurs" onClick={goToPeak}>
            show
          </button>
        )}
      </div>
    </li>
  );
}

export function Quantities({ bench }: Props): JSX.Element {
  const { study, outcomes } = bench;
  const info = study.sound.value?.info;
  const checked = outcomes.standing.value === "checked" ? outcomes.shown.value : undefined;
  // Such as the order of a list, which has no row of its own.
  const unlisted = (info?.limits ?? []).filter(
    (limit) => checked && info?.internal.includes(limit.name) && standingAgainst(checked.solved, limit).isBroken,
  );
  const warnings = [
    ...unlisted.map((limit) => `This design breaks ${showLimit(info as RunInfo, limit)}.`),
    ...(checked?.warnings ?? []),
  ];
  return (
    <div class="quantities">
      <h2>Quantities</h2>
      <Status bench={bench} />
      <ul>
        {info &&
          ownQuantities(info).map((name, k) => (
            <Quantity key={name} bench={bench} info={info} name={name} id={`quantity-${k}`} />
          ))}
      </ul>
      {warnings.map((warning) => (
        <p class="said warning" key={warning}>
          <b>Warning:</b> {warning}
        </p>
      ))}
    </div>
  );
}
