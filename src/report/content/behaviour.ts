import { formatValue } from "../../base/units.js";
import { extent, maxAbs } from "../../base/vectors.js";
import { type Fields, type History, type InterfaceProfile, unpackReals } from "../../formats/run/fields.js";
import type { Block, Chart, ChartSeries } from "../document.js";
import { describeCourse, withBreaks } from "./along-curve.js";
import { gridPanel } from "./grid-panel.js";
import { axisFor, showStage, timeAxis, withCase } from "./wording.js";

type Designs = [string, Fields][];

/** One row per time. */
export function profileRows({ field, positions, times }: InterfaceProfile): number[][] {
  const values = unpackReals(field);
  return times.map((_, n) => [...values.subarray(n * positions.length, (n + 1) * positions.length)]);
}

function profilesOf(designs: Designs) {
  const profiles = designs.flatMap(([label, { profile, case: loadCase }]) =>
    profile
      ? [
          {
            design: label,
            label: withCase(label, loadCase),
            ...profile,
            ...withBreaks(profile),
            rows: profileRows(profile),
          },
        ]
      : [],
  );
  const x = axisFor(
    `distance along ${profiles[0]?.curve}`,
    "length",
    profiles.flatMap(({ positions }) => positions),
  );
  const y = axisFor(
    "tangential field",
    "field",
    profiles.flatMap(({ rows }) => rows.flatMap(extent)),
  );
  const last = profiles.at(-1);
  return { profiles, x, y, course: last ? describeCourse(last, profiles.length > 1 ? last.design : undefined) : "" };
}

/** The largest tangential field along the interface: of each design over all its load cases or, `byCase`, in each case. */
export function envelopeChart(designs: Designs, byCase: boolean = false): Chart[] {
  const { profiles, x, y, course } = profilesOf(designs);
  const largestOf = (rows: number[][]): number[] => y.all(rows[0].map((_, i) => maxAbs(rows.map((row) => row[i]))));
  const series = profiles.flatMap(({ label, design, places, broken, rows, envelopes = {} }) => {
    const cases = Object.entries(envelopes);
    const curve = (name: string, own: number[][]): ChartSeries => ({
      label: name,
      x: x.all(places),
      y: broken(largestOf(own)),
    });
    if (byCase) return cases.map(([name, envelope]) => curve(name, [envelope]));
    return cases.length > 0 ? curve(`${design}, all load cases`, Object.values(envelopes)) : curve(label, rows);
  });
  if (series.length === 0) return [];
  const isOneCase = !byCase && profiles.some(({ label, design, envelopes }) => label !== design && !envelopes);
  return [
    {
      kind: "chart",
      name: byCase ? "tangential-field-by-case" : "tangential-field",
      title: byCase
        ? `Tangential field by load case: ${profiles[0].design}`
        : "Tangential field: the largest over time",
      caption:
        `Averaged over ${formatValue(profiles[0].window, "length")}.${isOneCase ? " Another load case than the named one may be higher." : ""} ${course}`.trim(),
      x,
      y: { ...y, min: 0 },
      series,
    },
  ];
}

export function profileOverTime(designs: Designs): Block[] {
  const { profiles, x, y } = profilesOf(designs);
  const last = profiles.at(-1);
  if (!last || last.times.length < 3) return [];
  const { histories, case: pictured } = designs[designs.length - 1][1];
  const history = histories.find((own) => own.case === pictured) as History;
  const frames = last.times.map((time, n) => ({
    label: showStage(time, history),
    y: y.all(last.broken(last.rows[n])),
  }));
  const frame = Math.max(0, last.times.indexOf(designs[designs.length - 1][1].time));
  const envelope = (side: number): ChartSeries => ({
    label: side ? "range over time" : "",
    x: x.all(last.places),
    y: y.all(last.broken(last.positions.map((_, i) => extent(last.rows.map((row) => row[i]))[side]))),
    style: "dashed",
    colour: -1,
  });
  const series = [
    {
      label: `${last.label}, ${frames[frame].label}`,
      x: x.all(last.places),
      y: frames[frame].y,
      colour: profiles.length - 1,
    },
    envelope(0),
    envelope(1),
  ];

  const time = timeAxis(history);
  const skip = time.log ? 1 : 0;
  const [low, high] = extent(y.all(profiles.flatMap(({ rows }) => rows.flatMap(extent))));
  const panels = profiles.map(({ label, places, broken, times, rows }) => ({
    label,
    ...gridPanel(x, x.all(places), time, time.all(times.slice(skip)), y.all(rows.slice(skip).flatMap(broken))),
  }));
  return [
    {
      kind: "chart",
      name: "interface-profile",
      title: "Tangential field at one instant",
      x,
      y,
      series,
      frames: frames.map(({ label, y: values }) => ({ label: `${last.label}, ${label}`, y: values })),
      frame,
    },
    {
      kind: "picture",
      name: "tangential-map",
      title: "Tangential field over position and time",
      x,
      y: time,
      panels,
      columns: panels.length,
      trueShape: false,
      scale: { label: y.label, range: [low, high] },
    },
  ];
}

function chargeChart(designs: Designs): Chart[] {
  const { profiles, x } = profilesOf(designs);
  const series = profiles.flatMap(({ label, places, broken, charge }) =>
    charge ? [{ label, x: x.all(places), y: broken(charge.map((density) => 1e6 * (density ?? Number.NaN))) }] : [],
  );
  if (maxAbs(series.flatMap(({ y }) => y).filter(Number.isFinite)) < 1e-6) return [];
  const caption =
    "At the instant of the field picture. It is what conduction has built up, and includes the space charge of the nearest elements.";
  const y = { label: "charge (µC/m²)" };
  return [{ kind: "chart", name: "interface-charge", title: "Charge along the interface", caption, x, y, series }];
}

export function historyCharts(designs: Designs): Chart[] {
  const cases = designs[designs.length - 1][1].histories;
  return cases.flatMap((history, c): Chart[] => {
    if (history.times.length < 2) return [];
    const x = timeAxis(history);
    const all = designs.map(([label, { histories }]): [string, History] => [label, histories[c]]);
    const voltage = axisFor("voltage", "voltage", Object.values(history.voltages).flat());
    const powers = all.flatMap(([, own]) => own.power);
    const power = axisFor("Joule power", "power", powers, true);
    const [suffix, inCase] = history.case ? [`-${c + 1}`, `: ${history.case}`] : ["", ""];
    const driven = Object.entries(history.voltages).filter(([, values]) => maxAbs(values) > 0);
    return [
      {
        kind: "chart",
        name: `voltage${suffix}`,
        title: `Voltage${inCase}`,
        caption: x.log
          ? `The axis leaves out the start, with ${driven.map(([name, [first]]) => `${name} at ${formatValue(first, "voltage")}`).join(" and ")}.`
          : undefined,
        x,
        y: voltage,
        series: driven.map(([label, values]) => ({
          label,
          x: x.all(history.times),
          y: voltage.all(values),
          style: values.length <= 60 ? "both" : "line",
        })),
      },
      {
        kind: "chart",
        name: `power${suffix}`,
        title: `Joule power${inCase}`,
        x,
        y: power,
        series: all.map(([label, own]) => ({ label, x: x.all(own.times), y: power.all(own.power) })),
      },
    ];
  });
}

export function lawCharts(designs: Designs): Chart[] {
  const regions = [...new Set(designs.flatMap(([, { laws }]) => laws.map(({ region }) => region)))];
  return regions.map((region, r) => {
    const laws = designs.flatMap(([label, fields]) =>
      fields.laws.filter((law) => law.region === region).map((law) => ({ label, ...law })),
    );
    const x = axisFor(
      "field strength",
      "field",
      laws.flatMap(({ fields }) => fields),
    );
    const series = laws.flatMap(({ label, fields, conductivity, dcRange, peakRange }, colour): ChartSeries[] => {
      const [low, high] = extent([...dcRange, ...peakRange]);
      const used = (values: number[]): number[] =>
        values.filter((_, i) => fields[i] >= low - fields[1] && fields[i] <= high + fields[1] / 2);
      return [
        { label, x: x.all(fields), y: conductivity, colour },
        { label: `${label}: range in use`, x: x.all(used(fields)), y: used(conductivity), colour, style: "thick" },
      ];
    });
    const caption =
      "The broad part holds 98% of the region's volume, at DC and at the pictured instant. A profile is shown at its mean, and a thermal law at its reference.";
    const y = { label: "conductivity (S/m)", log: true };
    return { kind: "chart", name: `conductivity-${r + 1}`, title: `σ(E) of ${region}`, caption, x, y, series };
  });
}

/** What the interface, the electrodes and the materials do over the run. */
export function behaviourBlocks(designs: Designs): Block[] {
  if (designs.length === 0) return [];
  const [slider, map] = profileOverTime(designs);
  return [
    ...envelopeChart(designs),
    ...envelopeChart(designs.slice(-1), true),
    ...(slider ? [slider, map] : []),
    ...chargeChart(designs),
    ...historyCharts(designs),
    ...lawCharts(designs),
  ];
}
