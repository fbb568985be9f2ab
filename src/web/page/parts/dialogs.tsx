/** The page's small dialogs. */

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { nameAmong } from "../../../design/study/host.js";
import type { Foreign } from "../../worker/importing.js";
import type { PlanPart } from "../../worker/plan.js";
import { commandLine, download } from "../outputs.js";
import { ChoiceField, Modal, TextField } from "./modal.js";
import type { Props } from "./props.js";
import { FilePicker, StudyChooser } from "./study-chooser.js";
import { TableDialog } from "./table-dialog.js";

function NameDialog({ bench, part }: Props & { part: PlanPart }): JSX.Element {
  const { study } = bench;
  const name = useSignal(part.name);
  const noun = part.kind === "face" ? "region" : "curve";
  const others = (study.plan.value?.parts ?? []).filter(
    (own) => own.kind === part.kind && own.name && own.name !== part.name,
  );
  const run = async (): Promise<void> => {
    const chosen = name.value.trim().normalize("NFC");
    const lines = await study.apply(
      part.name
        ? { kind: "rename", from: part.name, to: chosen }
        : { kind: "region", point: [part.point[0] / 1e3, part.point[1] / 1e3], name: chosen },
    );
    bench.notice.value = lines.length > 0 ? { lines } : undefined;
  };
  return (
    <Modal
      bench={bench}
      title={part.name ? `Name the ${noun} ${part.name}` : "Give this face a region"}
      action={{ label: "Name it", run }}
    >
      <TextField label="Name" text={name} list="names" autofocus />
      <datalist id="names">
        {others.map((own) => (
          <option key={own.name} value={own.name} />
        ))}
      </datalist>
      <p class="quiet">With the name of another {noun}, it becomes a piece of that.</p>
    </Modal>
  );
}

function ImportDialog({ bench, foreign }: Props & { foreign: Foreign }): JSX.Element {
  const isDxf = foreign.kind === "dxf";
  const [unit, axis, at] = [useSignal(isDxf ? "" : "mm"), useSignal(""), useSignal("0")];
  const run = (): Promise<void> =>
    bench.importForeign({ ...foreign, unit: unit.value || undefined, axis: axis.value ? `${axis}=${at}` : undefined });
  const units = ["mm", "cm", "m", "µm", "in", "mil"].map((symbol): [string, string] => [symbol, symbol]);
  return (
    <Modal bench={bench} title={`A study from ${foreign.name}`} action={{ label: "Import", run }}>
      <ChoiceField label="Unit" value={unit} options={isDxf ? [["", "as the file says"], ...units] : units} />
      {isDxf && (
        <ChoiceField
          label="Axis"
          value={axis}
          options={[
            ["", "none: the device is planar"],
            ["x", "upright, at x = …"],
            ["y", "level, at y = …"],
          ]}
        />
      )}
      {axis.value && <TextField label={`${axis} =`} text={at} />}
      <p class="quiet">
        {isDxf
          ? "A body of revolution needs its axis, in the drawing's own numbers. These are --unit and --axis of fieldgrade init."
          : "A Gmsh file does not say the unit of its coordinates."}
      </p>
    </Modal>
  );
}

function FilesDialog({ bench }: Props): JSX.Element {
  const { files, reading } = bench.study;
  const held = [...files.value.keys()];
  const named = (reading.value?.contents?.files ?? []).map(({ written }) => written);
  const missing = [...new Set(named)].filter((written) => !nameAmong(held, written));
  const stateOf = (name: string): string =>
    named.some((written) => nameAmong(held, written) === name) ? "" : ", not used";
  return (
    <Modal bench={bench} title="The study's files">
      {held.length + missing.length === 0 && <p class="quiet">This study reads no files.</p>}
      <ul class="files">
        {[...files.value].map(([name, bytes]) => (
          <li key={name}>
            <span>
              <b>{name}</b> {Math.ceil(bytes.length / 1000).toLocaleString("en")} kB{stateOf(name)}
            </span>
            {!/\.msh$/i.test(name) && (
              <button type="button" onClick={() => bench.ask({ kind: "table", name })}>
                Columns…
              </button>
            )}
            <button type="button" onClick={() => download(name.replace(/^.*\//, ""), bytes)}>
              Save
            </button>
            <button type="button" onClick={() => bench.study.setFile(name, undefined)}>
              Remove
            </button>
          </li>
        ))}
        {missing.map((name) => (
          <li key={name} class="fault">
            <span>
              <b>{name}</b> is missing
            </span>
          </li>
        ))}
      </ul>
      <FilePicker bench={bench}>Add a table or a mesh, or drop it anywhere</FilePicker>
    </Modal>
  );
}

function CommandsDialog({ bench }: Props): JSX.Element {
  const { name, sound } = bench.study;
  const { variables = [], limits = [] } = sound.value?.info ?? {};
  const commands: [string, string[]][] = [
    [
      "A front of one quantity against another",
      ["pareto", name.value, ...(limits[0] ? ["--against", limits[0].name] : [])],
    ],
    ["A sweep of a variable", ["sweep", name.value, "--vary", variables[0]?.name ?? "VARIABLE"]],
    ["Manufacturing scatter, from tolerances", ["tolerance", name.value]],
    ["An optimum that allows for that scatter", ["optimize", name.value, "--robust"]],
    ["Other optima, from several starts", ["optimize", name.value, "--starts", "6"]],
    ["The same on a cluster", ["optimize", name.value, "--starts", "64", "--executor", "slurm"]],
    ["The cost of adjoint and direct gradients", ["compare", name.value]],
    ["Every step for ParaView", ["solve", name.value, "--vtu"]],
  ];
  return (
    <Modal bench={bench} title="What needs the command line" isWide>
      <p class="quiet">
        Save the study, and run these in its folder. A geometry from a Gmsh script needs the command line too.
      </p>
      <dl>
        {commands.map(([purpose, words]) => (
          <div key={purpose}>
            <dt>{purpose}</dt>
            <dd>
              <pre>{commandLine(words)}</pre>
            </dd>
          </div>
        ))}
      </dl>
    </Modal>
  );
}

export function Dialogs({ bench }: Props): JSX.Element | null {
  const asking = bench.asking.value;
  switch (asking?.kind) {
    case undefined:
      return null;
    case "open":
      return (
        <Modal bench={bench} title="Open a study" isWide>
          <StudyChooser bench={bench} />
        </Modal>
      );
    case "files":
      return <FilesDialog bench={bench} />;
    case "commands":
      return <CommandsDialog bench={bench} />;
    case "name":
      return <NameDialog bench={bench} part={asking.part} />;
    case "import":
      return <ImportDialog bench={bench} foreign={asking.foreign} />;
    case "table":
      return <TableDialog bench={bench} name={asking.name} />;
  }
}
