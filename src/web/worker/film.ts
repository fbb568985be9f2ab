/** The fields of a solved design at many instants, and the charts that go with each load case. */

import type { Point } from "../../base/settings.js";
import { decimated, largestAt, mapValues, maxAbs, nearestTo } from "../../base/vectors.js";
import { ElementFields } from "../../design/fields/element-fields.js";
import { captureFields, historyOf } from "../../design/fields/field-capture.js";
import { heatFieldsOf } from "../../design/fields/heat-capture.js";
import { InterfaceCapture } from "../../design/fields/interface-capture.js";
import { type Drawing, type Fields, unpackIntegers, unpackReals } from "../../formats/run/fields.js";
import type { Solution } from "../../physics/model/model.js";
import { maxTangentialField } from "../../physics/quantities/max-tangential-field.js";
import { envelopeChart, historyCharts, lawCharts, profileOverTime } from "../../report/content/behaviour.js";
import { hottestCharts } from "../../report/content/heat.js";
import { showStage, timeAxis } from "../../report/content/wording.js";
import type { Chart, ChartAxis } from "../../report/document.js";

const [FEWEST_INSTANTS, MOST_INSTANTS] = [2, 120];

/** Unless the study asks for it, a tangential field below this share of the highest field is taken for the mesh's noise. */
const NEGLIGIBLE = 0.03;

export interface FilmFrame {
  /** At the nodes. */
  potential: Float32Array;
  temperature?: Float32Array;
  /** In the triangles. */
  field: Float32Array;
  losses: Float32Array;
}

export interface Film {
  drawing: Drawing;
  /** Those that conduct heat. */
  heatTriangles?: Int32Array;
  /** In the order of the load cases. */
  cases: { frames: FilmFrame[]; pictured: number }[];
}

/** What the page needs to know of one load case of a film. */
export interface CaseView {
  name: string;
  /** `x` is its place in the charts over time. */
  instants: { time: number; label: string; x: number }[];
  /** The instant of the leading peak. */
  pictured: number;
  hasHeat: boolean;
  peaks: { name: string; time?: number; point: Point }[];
  /** `along` may have a frame for each instant. */
  charts: Record<"along" | "overTime" | "laws", Chart[]>;
}

/** The report's axes carry functions, which cannot be sent to the page. */
const plainAxis = ({ label, log, min, max }: ChartAxis): ChartAxis => ({ label, log, min, max });

function chartsOf(fields: Fields, times: number[], isMeasured: boolean): CaseView["charts"] {
  const designs: [string, Fields][] = [["design", fields]];
  const [moving] = profileOverTime(designs) as Chart[];
  const largestOf = (packed: string = ""): number => maxAbs(unpackReals(packed));
  const isNoise = !isMeasured && largestOf(fields.profile?.field) < NEGLIGIBLE * largestOf(fields.field);
  const frames = moving?.frames?.filter((_, n) => times.includes(fields.profile?.times[n] as number));
  const charts = {
    along: isNoise ? [] : moving ? [{ ...moving, frames }] : envelopeChart(designs),
    overTime: [...historyCharts(designs).reverse(), ...hottestCharts(designs)],
    laws: lawCharts(designs),
  };
  return mapValues(charts, (own) => own.map((chart) => ({ ...chart, x: plainAxis(chart.x), y: plainAxis(chart.y) })));
}

/** Records one load case after another, as each is solved. */
export class FilmMaker {
  readonly views: CaseView[] = [];
  film: Film | undefined;

  /** `leading` is the quantity whose peak is shown first, and `room` is how many numbers each case's frames may hold. */
  constructor(
    private readonly leading: string,
    private readonly room: number,
  ) {}

  readonly record = (run: Solution, loadCase: string): void => {
    const { model, trajectory, coupling, readings } = run;
    const steps = run.stages.filter(({ isStep }) => isStep);
    const { quantities } = model.problem;
    const along = InterfaceCapture.of(model, [quantities[this.leading] ?? [], Object.values(quantities)].flat());
    for (const step of along ? steps : []) along?.visit(step, trajectory.at(step.index));
    const history = historyOf(run, loadCase);
    const fields = { ...captureFields(run, loadCase, this.leading, along), histories: [history] };

    // Each frame needs its row of the interface's chart.
    const offered = fields.profile?.times ?? steps.map(({ time }) => time);
    // The hottest instant says nothing of the field, which may well be 0 then.
    const isHotSpot = fields.peak && quantities[fields.peak.name].kind.dimension === "temperature";
    const first = isHotSpot ? nearestTo(history.times[largestAt(history.power)], offered) : fields.time;

    const elements = new ElementFields(run);
    const fitting = Math.floor(this.room / elements.triangles.length);
    const peakTimes = Object.values(readings).map(({ time }) => time);
    const even = decimated(offered, Math.max(FEWEST_INSTANTS, Math.min(MOST_INSTANTS, fitting)));
    const kept = steps.filter(({ time }) => even.includes(time) || peakTimes.includes(time) || time === first);
    const frames = kept.map(({ index }): FilmFrame => {
      const { potential, field } = elements.take(index);
      const temperature = coupling?.heat.layout.atNodes(coupling.temperatureIn(trajectory.at(index)));
      return {
        potential: new Float32Array(potential),
        temperature: temperature && new Float32Array(temperature),
        field: new Float32Array(field),
        losses: new Float32Array(elements.lossDensity(field)),
      };
    });

    const times = kept.map(({ time }) => time);
    const pictured = times.indexOf(first);
    const { coordinates, triangles, regionOf, regions, radial, electrodes, coatings, open, probes } = fields;
    this.film ??= {
      drawing: { coordinates, triangles, regionOf, regions, radial, electrodes, coatings, open, probes },
      cases: [],
    };
    if (coupling) this.film.heatTriangles ??= unpackIntegers(heatFieldsOf(run, loadCase).triangles);
    this.film.cases.push({ frames, pictured });
    const { from } = timeAxis(history);
    this.views.push({
      name: loadCase,
      instants: times.map((time) => ({ time, label: showStage(time, history), x: from(time) })),
      pictured,
      hasHeat: coupling !== undefined,
      peaks: Object.entries(readings).flatMap(([name, { time, point }]) =>
        point && !quantities[name].kind.internal ? [{ name, time, point }] : [],
      ),
      charts: chartsOf(
        fields,
        times,
        Object.values(quantities).some(({ kind }) => kind === maxTangentialField),
      ),
    });
  };
}
