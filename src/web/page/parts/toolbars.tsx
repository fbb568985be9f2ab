/** The choices above and below the stage. */

import type { JSX } from "preact";
import { tickLabel, ticksBetween } from "../../../report/render/ticks.js";
import type { Showing } from "../../worker/projector.js";
import type { Props } from "./props.js";

const VIEWS: Record<Showing | "drawing", string> = {
  drawing: "Drawing",
  field: "Field",
  potential: "Potential",
  losses: "Losses",
  temperature: "Temperature",
  mesh: "Mesh",
};

export function ViewBar({ bench: { viewing, study } }: Props): JSX.Element {
  const { camera, showing, chosen, loadCase } = viewing;
  const plan = study.plan.value;
  const lacks = (view: string): string | undefined => {
    if (view !== "drawing" && !loadCase.value) return "There is no solution yet";
    return view === "temperature" && !loadCase.value?.hasHeat ? "This load case has no heat" : undefined;
  };
  return (
    <div class="bar">
      <fieldset class="choices" aria-label="View">
        {(Object.keys(VIEWS) as (keyof typeof VIEWS)[]).map((view) => (
          <label key={view} title={lacks(view)}>
            <input
              type="radio"
              name="view"
              checked={showing.value === view}
              disabled={lacks(view) !== undefined}
              onClick={() => {
                chosen.value = view;
              }}
            />
            <span>{VIEWS[view]}</span>
          </label>
        ))}
      </fieldset>
      <button type="button" class="plain" aria-label="Zoom out" onClick={() => camera.zoom(1 / 1.6)}>
        −
      </button>
      <button type="button" class="plain" aria-label="Zoom in" onClick={() => camera.zoom(1.6)}>
        +
      </button>
      <button
        type="button"
        class="plain"
        title="Show the device. Once more shows the room around it"
        onClick={() => plan && camera.fit(plan)}
      >
        Fit
      </button>
      <button type="button" class="plain" title="Swap the axes" onClick={() => camera.turn()}>
        Turn
      </button>
    </div>
  );
}

function Legend({ bench: { viewing } }: Props): JSX.Element | null {
  const { painting, showing, log, isLog, heldRange } = viewing;
  const scale = painting.value?.request.showing === showing.value && painting.value.scale;
  if (!scale) return null;
  const {
    range: [low, high],
    drawn,
    colours,
    label,
  } = scale;
  const plain = (value: number): number => (scale.log ? 10 ** value : value);
  const stops = colours.filter((_, k) => k % 17 === 0).map((rgb) => `#${rgb.toString(16).padStart(6, "0")}`);
  const ticks = ticksBetween(plain(low), plain(high), 4, scale.log);
  const shareOf = (tick: number): number => ((scale.log ? Math.log10(tick) : tick) - low) / (high - low);
  const isClipped = drawn[1] - high > 0.005 * (high - low);
  return (
    <div class="legend">
      <span>{label}</span>
      <div class="ramp" style={{ background: `linear-gradient(to right, ${stops})` }}>
        {ticks
          .filter((_, k) => k % Math.ceil(ticks.length / 6) === 0)
          .map((tick) => (
            <span key={tick} style={{ left: `${100 * shareOf(tick)}%` }}>
              {tickLabel(tick)}
            </span>
          ))}
      </div>
      <span class="beyond">{isClipped && `up to ${tickLabel(Number(plain(drawn[1]).toPrecision(3)))}`}</span>
      <label>
        <input
          type="checkbox"
          checked={log.value}
          disabled={showing.value !== "field" && showing.value !== "losses"}
          onChange={() => {
            isLog.value = { ...isLog.value, [showing.value]: !log.value };
          }}
        />
        Log
      </label>
      <label title="Keep these colours, to compare designs">
        <input
          type="checkbox"
          checked={heldRange.value !== undefined}
          onChange={() => {
            heldRange.value = heldRange.value ? undefined : [plain(low), plain(high)];
          }}
        />
        Hold
      </label>
    </div>
  );
}

export function TimeBar({ bench }: Props): JSX.Element {
  const { loadCase, caseName, instant, time, showing } = bench.viewing;
  const { cases = [] } = bench.outcomes.shown.value ?? {};
  const { instants = [], name } = loadCase.value ?? {};
  const label = instants[instant.value]?.label ?? "";
  const plan = bench.study.plan.value;
  return (
    <div class="below">
      <div class="key">
        <Legend bench={bench} />
        {showing.value === "drawing" && plan && (
          <span>
            Point at a part to see its line.{" "}
            {plan.isDrawn && "Click a hatched face to give it a region. Double-click a part to rename it."}
          </span>
        )}
      </div>
      <div class="when">
        {cases.length > 1 && (
          <select
            aria-label="Load case"
            value={name}
            onChange={({ currentTarget }) => {
              [caseName.value, time.value] = [currentTarget.value, undefined];
            }}
          >
            {cases.map((own) => (
              <option key={own.name} value={own.name}>
                {own.name}
              </option>
            ))}
          </select>
        )}
        {instants.length > 1 && (
          <>
            <label for="time">Time</label>
            <input
              id="time"
              type="range"
              min={0}
              max={instants.length - 1}
              value={instant.value}
              aria-valuetext={label}
              onInput={({ currentTarget }) => {
                time.value = instants[currentTarget.valueAsNumber].time;
              }}
            />
            <span class="instant">{label}</span>
            <button
              type="button"
              class="plain"
              title="Follow the instant of the leading peak"
              disabled={time.value === undefined}
              onClick={() => {
                time.value = undefined;
              }}
            >
              At the peak
            </button>
          </>
        )}
      </div>
    </div>
  );
}
