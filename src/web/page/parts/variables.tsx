/** A slider and a field for each variable, and which way it helps. */

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { parseAmount } from "../../../base/amount.js";
import { fromShare, toShare } from "../../../base/ranges.js";
import { displayUnit, formatNumber, formatPercent, formatValue } from "../../../base/units.js";
import { clamp } from "../../../base/vectors.js";
import type { RunInfo, VariableInfo } from "../../../formats/run/results.js";
import { limitExcess, limited } from "../../../report/content/limits.js";
import { groupsOf, labelOf, ownQuantities, variableLabelOf } from "../../../report/content/wording.js";
import type { Props } from "./props.js";

const POSITIONS = 200;
/** A longer list or profile is folded. */
const MOST_UNFOLDED = 6;
/** A slope below this, in shares of the objective per whole range, counts as none. */
const FLAT = 2e-3;
/** A move has a cost if it works against a limit that is broken, or is within this share of its value. */
const NEAR = 0.02;

type VariableProps = Props & { info: RunInfo; variable: VariableInfo };

/** The value at a slider's position, with no more digits than tell it from the next. */
function valueAtPosition(variable: VariableInfo, position: number): number {
  const [value, next] = [position, position + (position > 0 ? -1 : 1)].map((own) =>
    fromShare(variable, own / POSITIONS),
  );
  if (position === 0 || position === POSITIONS) return value;
  const grain = 10 ** Math.floor(Math.log10(Math.abs(next - value)));
  return Number((Math.round(value / grain) * grain).toPrecision(12));
}

function Helping({ bench: { outcomes }, info, variable: { name } }: VariableProps): JSX.Element {
  const slopes = outcomes.slopes.value;
  const slope = slopes?.objective?.[name];
  if (!slopes || slope === undefined) return <span class="helps" />;
  const isCurrent = slopes.id === outcomes.target.value?.id;
  const effects = ownQuantities(info).flatMap((quantity) => {
    const effect = 0.1 * (slopes.quantities[quantity]?.[name] ?? 0);
    return Math.abs(effect) >= 1e-4
      ? [`${labelOf(info, quantity)} ${formatPercent(Number(effect.toPrecision(2)), true)}`]
      : [];
  });
  const title = `${isCurrent ? "" : "At an earlier design. "}A tenth of its range higher, to first order:\n${effects.join("\n") || "no change"}`;
  const solved = outcomes.shown.value?.solved;
  // How raising the variable works against each limit that is broken or near.
  const pressures = info.limits
    .filter((limit) => solved && limitExcess(limit, limited(solved, limit).value) > -NEAR * Math.abs(limit.limit))
    .map((limit) => (limit.bound === "max" ? 1 : -1) * (slopes.quantities[limit.name]?.[name] ?? 0))
    .filter((pressure) => Math.abs(pressure) > FLAT);
  const isFlat = Math.abs(slope) < FLAT;
  const leading = isFlat ? pressures[0] : slope;
  const isCostly = pressures.some((pressure) => pressure * leading < 0);
  const words = `${leading > 0 ? "lower" : "higher"} helps`;
  return (
    <span class={isCurrent ? "helps" : "helps stale"} title={title}>
      {!isFlat ? words : leading === undefined ? "little effect" : isCostly ? "trades limits" : `${words} a limit`}
      {!isFlat && isCostly && <span>, at a cost</span>}
    </span>
  );
}

function VariableRow(props: VariableProps & { id: string }): JSX.Element {
  const { bench, info, variable, id } = props;
  const { study, search } = bench;
  const { name, group, dimension } = variable;
  const value = search.passing.value?.[name] ?? study.design.value[name];
  const label = variableLabelOf(info, group) + name.slice(group.length);
  const { symbol, from } = displayUnit(dimension, variable.log ? Math.sqrt(variable.min * variable.max) : variable.max);
  const typed = useSignal<{ text: string; fault?: string } | undefined>(undefined);
  const enter = (text: string): void => {
    // A bare number is in the unit that stands beside the field.
    const amount = parseAmount(/\d[.,]?$/.test(text.trim()) ? `${text} ${symbol}` : text, dimension);
    typed.value = "fault" in amount ? { text, fault: amount.fault } : undefined;
    if ("value" in amount) study.want({ [name]: amount.value });
  };
  const isHeld = useRef(false);
  const isLocked = search.phase.value !== "idle";
  const isOutside = Math.abs(toShare(variable, value) - 0.5) > 0.5 + 1e-9;
  return (
    <li>
      <label for={id}>{label}</label>
      <span class="amount">
        <input
          type="text"
          aria-label={`Value of ${label}${symbol && ` in ${symbol}`}`}
          disabled={isLocked}
          spellcheck={false}
          value={typed.value?.text ?? formatNumber(from(value), 5)}
          aria-invalid={typed.value?.fault !== undefined}
          onInput={({ currentTarget }) => {
            typed.value = { text: currentTarget.value };
          }}
          onBlur={() => typed.value && enter(typed.value.text)}
          onKeyDown={({ key }) => {
            if (key === "Enter" && typed.value) enter(typed.value.text);
            if (key === "Escape") typed.value = undefined;
          }}
        />
        <span>{symbol}</span>
      </span>
      <input
        id={id}
        type="range"
        min={0}
        max={POSITIONS}
        disabled={isLocked}
        title={`${formatValue(variable.min, dimension)} to ${formatValue(variable.max, dimension)}`}
        value={Math.round(POSITIONS * clamp(toShare(variable, value) || 0, 0, 1))}
        aria-valuetext={formatValue(value, dimension)}
        onInput={({ currentTarget }) => {
          typed.value = undefined;
          study.want({ [name]: valueAtPosition(variable, currentTarget.valueAsNumber) }, isHeld.current);
          isHeld.current = true;
        }}
        onChange={() => {
          isHeld.current = false;
        }}
      />
      <Helping {...props} />
      {typed.value?.fault && (
        <p class="fault" role="alert">
          Not taken: {typed.value.fault}.
        </p>
      )}
      {isOutside && <p class="fault">This is outside its bounds.</p>}
    </li>
  );
}

function Group({ bench, info, group }: Props & { info: RunInfo; group: VariableInfo[] }): JSX.Element {
  const isOpen = useSignal(false);
  const isFolded = group.length > MOST_UNFOLDED;
  const rows = (isFolded && !isOpen.value ? [] : group).map((variable) => (
    <VariableRow
      key={variable.name}
      bench={bench}
      info={info}
      variable={variable}
      id={`variable-${info.variables.indexOf(variable)}`}
    />
  ));
  if (!isFolded) return <ul>{rows}</ul>;
  return (
    <details
      onToggle={({ currentTarget }) => {
        isOpen.value = currentTarget.open;
      }}
    >
      <summary>
        {variableLabelOf(info, group[0].group)}: {group.length} values
      </summary>
      <ul>{rows}</ul>
    </details>
  );
}

export function Variables({ bench }: Props): JSX.Element {
  const info = bench.study.sound.value?.info;
  return (
    <div class="variables">
      <h2>Variables</h2>
      {info?.variables.length === 0 && (
        <p class="quiet">
          None yet. Each entry under <code>variables</code> gets a slider here, such as
          <code class="sample">
            gap: {"{"} path: geometry.dimensions.gap, min: 10 mm, max: 50 mm {"}"}
          </code>
        </p>
      )}
      {info &&
        groupsOf(info.variables).map((group) => <Group key={group[0].group} bench={bench} info={info} group={group} />)}
    </div>
  );
}
