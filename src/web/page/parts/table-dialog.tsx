/** Says what a table holds by clicks on its columns, and writes that into the study. */

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { messageOf } from "../../../base/errors.js";
import { nameAmong } from "../../../design/study/host.js";
import type { Path } from "../../../formats/yaml.js";
import type { TableColumn, TableView } from "../../worker/table-view.js";
import { commandLine } from "../outputs.js";
import { ChoiceField, Modal, TextField } from "./modal.js";
import type { Props } from "./props.js";

/** The two columns of each use of a table: what they are called, and which dimensions they may have. */
const ROLES = {
  recorded: [
    { name: "time", dimensions: ["time"], example: "µs" },
    { name: "voltage", dimensions: ["voltage"], example: "kV" },
  ],
  conductivity: [
    { name: "field", dimensions: ["field"], example: "kV/mm" },
    { name: "conductivity or current density", dimensions: ["conductivity", "currentDensity"], example: "S/m" },
  ],
};

const useOf = (path: Path): keyof typeof ROLES => path.at(-1) as keyof typeof ROLES;

function Columns({ bench, name, view }: Props & { name: string; view: TableView }): JSX.Element {
  const { study } = bench;
  const { files = [], materials = [], electrodes = [] } = study.reading.value?.contents ?? {};
  const using = files.filter(({ key, written }) => key.at(-1) === "file" && nameAmong([name], written));
  const paths = [
    ...using.map(({ key }) => key.slice(0, -1)),
    ...electrodes.map((own) => ["electrodes", own, "recorded"]),
    ...materials.map((own) => ["materials", own, "conductivity"]),
  ];
  const targets = [...new Map(paths.map((path) => [String(path), path])).values()];
  const isLaw = using.length === 0 && view.columns.some(({ unit }) => unit?.dimension === "field");
  const target = useSignal(
    String(Math.max(0, isLaw ? targets.findIndex((path) => useOf(path) === "conductivity") : 0)),
  );
  const path = targets[Number(target.value)] ?? ["recorded"];
  const roles = ROLES[useOf(path)];
  const [chosen, next] = [useSignal<(number | undefined)[]>([]), useSignal(0)];
  const [units, interval] = [[useSignal(""), useSignal("")], useSignal("")];

  const unitOf = ({ unit }: TableColumn, role: number): string =>
    unit && roles[role].dimensions.includes(unit.dimension) ? unit.symbol : "";
  const choose = (role: number, column: number | undefined): void => {
    chosen.value = [0, 1].map((own) =>
      own === role ? column : chosen.value[own] === column ? undefined : chosen.value[own],
    );
    units[role].value = column === undefined ? "" : unitOf(view.columns[column], role);
  };
  useEffect(() => {
    for (const role of [0, 1]) {
      const fitting = [...view.columns.keys()].filter((index) => unitOf(view.columns[index], role));
      choose(role, fitting.length === 1 ? fitting[0] : undefined);
    }
    next.value = Math.max(0, chosen.value.indexOf(undefined));
  }, [roles]);
  const click = (column: number): void => {
    const own = chosen.value.indexOf(column);
    choose(own < 0 ? next.value : own, own < 0 ? column : undefined);
    next.value = own < 0 ? 1 - next.value : own;
  };

  const [first, second] = chosen.value;
  const needsInterval = useOf(path) === "recorded" && first === undefined;
  const needsUnit = (role: number): boolean => view.columns[chosen.value[role] ?? -1]?.holds === "numbers";
  const run = async (): Promise<void> => {
    if (targets.length === 0)
      throw new Error("The study has no electrode and no material to use it for. Add one first.");
    const lacking =
      second === undefined ? 1 : first === undefined && !(needsInterval && interval.value.trim()) ? 0 : -1;
    if (lacking >= 0)
      throw new Error(
        `Click the column of the ${roles[lacking].name}${needsInterval && lacking === 0 ? ", or give the interval" : ""}.`,
      );
    const [firstUnit, secondUnit] = units.map((unit) => unit.value.trim());
    const bare = [firstUnit, secondUnit].findIndex((unit, role) => unit === "" && needsUnit(role));
    if (bare >= 0) throw new Error(`Give the unit of the ${roles[bare].name}, such as ${roles[bare].example}.`);
    const file = using.find(({ key }) => String(key.slice(0, -1)) === String(path))?.written ?? name;
    const [x, y] = [first, second].map((index = 0) => index + 1);
    const timing = needsInterval
      ? { interval: interval.value.trim() }
      : { timeColumn: x, ...(firstUnit && { timeUnit: firstUnit }) };
    const isRecord = useOf(path) === "recorded";
    const value = isRecord
      ? { file, column: y, unit: secondUnit, ...timing }
      : { law: "table", file, columns: { [x]: firstUnit, [y]: secondUnit } };
    await study.apply({ kind: "set", path, value, keeps: isRecord ? ["scale", "firstTime"] : [] });
  };
  const wordsFor = (own: Path): string =>
    `the ${useOf(own) === "recorded" ? "voltage" : "conductivity"} of ${own.at(-2)}${own[0] === "cases" ? ` in ${own[1]}` : ""}`;

  return (
    <Modal bench={bench} title={`The columns of ${name}`} isWide action={{ label: "Write into the study", run }}>
      <ChoiceField label="Use it for" value={target} options={targets.map((own, k) => [String(k), wordsFor(own)])} />
      <fieldset class="choices" aria-label="What the next click chooses">
        Click the column of the
        {roles.map((role, k) => (
          <label key={role.name}>
            <input
              type="radio"
              name="role"
              checked={next.value === k}
              onClick={() => {
                next.value = k;
              }}
            />
            <span>{role.name}</span>
          </label>
        ))}
      </fieldset>
      <div class="columns">
        {view.columns.map(({ headings, cells, holds }, column) => (
          <button
            type="button"
            key={column}
            disabled={!holds}
            aria-label={`Column ${column + 1}: ${headings.join(", ")}`}
            aria-pressed={chosen.value.includes(column)}
            onClick={() => click(column)}
          >
            <i>{roles[chosen.value.indexOf(column)]?.name.split(" ")[0] ?? column + 1}</i>
            <b>{headings.join(" ") || "–"}</b>
            {cells.map((cell, row) => (
              <span key={row}>{cell || "–"}</span>
            ))}
          </button>
        ))}
      </div>
      {roles.map(
        (role, k) =>
          needsUnit(k) && (
            <TextField
              key={role.name}
              label={`Unit of the ${role.name}`}
              text={units[k]}
              placeholder={`such as ${role.example}`}
            />
          ),
      )}
      {needsInterval && (
        <TextField label="Interval, without a column of times" text={interval} placeholder="such as 10 ns" />
      )}
      {view.warnings.map((warning) => (
        <p class="said warning" key={warning}>
          {warning}
        </p>
      ))}
      <p class="quiet">
        {useOf(path) === "recorded" ? (
          "The record is added to the electrode's other parts, such as dc. Remove those that it holds already. The run lasts until time.end."
        ) : (
          <>
            The table replaces the material's law, so remove any variables of that. To fit a1–a4 to it instead:{" "}
            <code>{commandLine(["fit", name])}</code>
          </>
        )}
      </p>
    </Modal>
  );
}

export function TableDialog({ bench, name }: Props & { name: string }): JSX.Element | null {
  const view = useSignal<TableView | undefined>(undefined);
  useEffect(() => {
    bench.helper.ask("viewTable", name, bench.study.files.value.get(name) as Uint8Array).then(
      (own) => {
        view.value = own;
      },
      (error) => [bench.ask(), bench.complain(messageOf(error))],
    );
  }, [name]);
  return view.value ? <Columns bench={bench} name={name} view={view.value} /> : null;
}
