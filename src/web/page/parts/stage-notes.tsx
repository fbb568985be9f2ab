/** What is written around and over the device: its rulers, the value under the pointer, and the state of the picture. */

import type { JSX } from "preact";
import { formatNumber } from "../../../base/units.js";
import { axesOf } from "../../../report/content/sheet.js";
import { tickLabel, ticksBetween } from "../../../report/render/ticks.js";
import type { Props } from "./props.js";

export function Rulers({
  bench: {
    viewing: { camera },
    study,
  },
}: Props): JSX.Element | null {
  const plan = study.plan.value;
  if (!plan) return null;
  const { x, y } = axesOf(plan.radial, camera.turned.value);
  const ruler = (axis: number, label: string): JSX.Element => {
    const [[low, high], length] = [camera.view.value[axis], camera.size.value[axis]];
    const ticks = ticksBetween(low, high, Math.max(2, Math.round(length / (axis ? 70 : 110))));
    const placeOf = (tick: number): number => ((tick - low) / (high - low)) * length;
    return (
      <div class={axis ? "ruler upright" : "ruler level"} aria-hidden="true">
        {ticks
          .filter((tick) => placeOf(tick) > 8 && placeOf(tick) < length - (axis ? 30 : 64))
          .map((tick) => (
            <span key={tick} style={{ [axis ? "bottom" : "left"]: `${placeOf(tick)}px` }}>
              {tickLabel(tick)}
            </span>
          ))}
        <b>{label}</b>
      </div>
    );
  };
  return (
    <>
      {ruler(0, x.label)}
      {ruler(1, y.label)}
    </>
  );
}

export function PointerValue({ bench: { viewing, study, outcomes } }: Props): JSX.Element | null {
  const { probe, sighting, camera, painting, showing, pointed, pointedKey } = viewing;
  const [place, plan] = [probe.value, study.plan.value];
  if (!place || !plan) return null;
  const { x, y } = axesOf(plan.radial, false);
  const decimals = Math.max(0, Math.ceil(Math.log10(camera.pose.value.scale)));
  const [u, v] = camera.placed(camera.fromStage(place)).map((at) => at.toFixed(decimals));
  const { value, region } = (showing.value !== "drawing" && sighting.value) || {};
  const unit = /\((.*)\)/.exec(painting.value?.scale?.label ?? "")?.[1];
  const part = pointedKey.value ? pointed.value : undefined;
  const [width, height] = camera.size.value;
  const flips = place.map((at, axis) => (at > (axis ? height - 80 : width - 190) ? "calc(-100% - 14px)" : "14px"));
  const standing = outcomes.standing.value;
  return (
    <div
      class="probe"
      role="tooltip"
      style={{ left: `${place[0]}px`, top: `${place[1]}px`, transform: `translate(${flips})` }}
    >
      {value !== undefined && Number.isFinite(value) && (
        <b>
          ≈ {formatNumber(value, 3)} {unit}
          {standing === "checked" ? "" : standing === "provisional" ? ", provisional" : ", out of date"}
        </b>
      )}
      <span>{part?.kind === "curve" || !region ? part && (part.name || "no region") : region}</span>
      <span>
        {x.label[0]} = {u} mm, {y.label[0]} = {v} mm
      </span>
    </div>
  );
}

/** Says when the picture is not that of the study as it stands. */
export function StageCaption({ bench: { study, outcomes, viewing } }: Props): JSX.Element | null {
  const [standing, failure] = [outcomes.standing.value, outcomes.failure.value];
  const isDrawing = viewing.showing.value === "drawing";
  if (failure?.isChecked)
    return (
      <p class="caption bad" role="alert">
        <b>No solution.</b> {failure.message}
      </p>
    );
  if (!study.plan.value)
    return (
      <p class="vacant">
        {study.isFaulty.value
          ? "Nothing can be drawn yet. The faults are listed under the text."
          : "Reading the study…"}
      </p>
    );
  if (study.isFaulty.value && (!isDrawing || !study.reading.value?.plan))
    return <p class="caption bad">The text has faults. This is its last {isDrawing ? "drawing" : "solution"}.</p>;
  if (failure) return <p class="caption">The quick solve has no solution. {failure.message}</p>;
  if (isDrawing || standing === "checked") return null;
  return <p class="caption">{standing === "provisional" ? "provisional" : "out of date"}</p>;
}
