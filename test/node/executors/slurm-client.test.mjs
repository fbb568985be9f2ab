import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { runProgram } from "../../../src/node/executors/programs.ts";
import { SlurmRun } from "../../../src/node/executors/slurm.ts";
import { SlurmClient, SlurmError } from "../../../src/node/executors/slurm-client.ts";
import { scratch } from "../../support/files.mjs";

const files = scratch();
beforeEach(() => {
  for (const name of ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"]) vi.stubEnv(name, undefined);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** A client whose one program is a shell script. `words` gives the arguments of its last call. */
function clientOf(program, script, settings = {}, name = "run") {
  const programs = files.fresh();
  const folder = join(programs, name);
  mkdirSync(join(folder, "jobs"), { recursive: true });
  writeFileSync(join(programs, program), `#!/bin/sh\nprintf '%s\\n' "$@" >words\n${script}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", programs);
  const words = () =>
    readFileSync(join(folder, "jobs", "words"), "utf8")
      .trim()
      .split("\n");
  return { client: new SlurmClient(folder, settings), programs, words };
}

test.each([
  ["Unable to contact slurm controller", true, false],
  ["Connection refused", true, false],
  ["Resource temporarily unavailable, try again", false, true],
  ["AssocGrpSubmitJobsLimit", false, true],
  ["invalid partition specified", false, false],
])("%j is busy: %s, or full: %s", (said, busy, full) =>
  expect({ ...new SlurmError(said) }).toMatchObject({ busy, full }),
);

test("sbatch gets the settings under its own names, and its number is found among other lines", async () => {
  const settings = { partition: "p", account: "a", time: "30", memory: "2G" };
  const { client, programs, words } = clientOf("sbatch", "printf 'Quota 5 left\\n42\\nBye\\n'", settings, "50%");
  expect(await client.submit(3, 8)).toBe("42");
  expect(words()).toEqual([
    "--parsable",
    client.cancelCommand().replace("scancel --name", "--job-name"),
    "--array=3-8",
    `--output=${programs}/50%%/jobs/slurm-%A_%a.log`,
    ...["--partition=p", "--account=a", "--time=30", "--mem=2G", "array.sh"],
  ]);
});

test("each run folder has its own name in the queue, on all the clusters that are asked for", () => {
  const commandIn = (folder) => new SlurmClient(join(files.folder, folder), {}).cancelCommand();
  expect(commandIn("a")).not.toBe(commandIn("b"));
  const clustersFor = (asked) => vi.stubEnv("SLURM_CLUSTERS", asked) && commandIn("a").split(" ")[2];
  expect(["", "x,y", "x,all"].map(clustersFor)).toEqual([undefined, "--clusters=x,y", "--clusters=all"]);
});

test("squeue lists ended and hidden tasks too, whatever the user's variables say", async () => {
  const ended = "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT";
  const script = `echo 'CLUSTER: x'; for s in PENDING COMPLETING ${ended}; do echo " 7_1|$s|$SQUEUE_STATES$SBATCH_WAIT$SBATCH_QOS"; done`;
  const { client, words } = clientOf("squeue", script);
  for (const name of ["SQUEUE_STATES", "SBATCH_WAIT", "SBATCH_QOS"]) vi.stubEnv(name, name);
  const tasks = await client.tasks();
  expect(tasks.filter(({ live }) => live)).toEqual(
    ["PENDING", "COMPLETING"].map((state) => ({ id: "7_1", state, reason: "SBATCH_QOS", live: true })),
  );
  expect([tasks.length, words().slice(0, 5)]).toEqual([
    12,
    ["--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r"],
  ]);
});

test("an array is as long as the strictest limit of any cluster allows", async () => {
  const limitOf = (script) => clientOf("scontrol", script).client.arrayLimit();
  expect([await limitOf(""), await limitOf("echo 'MaxArraySize = 50'; echo 'X = a,max_array_tasks=70'")]).toEqual([
    1001, 50,
  ]);
  await expect(limitOf("echo 'MaxArraySize = 0'")).rejects.toThrow("allows no job arrays");
  vi.stubEnv("SBATCH_CLUSTERS", "8,1,9");
  expect(await limitOf('IFS="="; set -- $1; echo "max_array_tasks=$2"')).toBe(1);
});

test("a program's failure is what it printed, and one that would go on retrying is ended", async () => {
  await expect(clientOf("other", "").client.cancel()).rejects.toMatchObject({ said: "scancel was not found" });
  await expect(runProgram("/bin/sh", ["-c", "echo out; echo ' No. ' >&2; exit 1"])).rejects.toThrow(/^No\.$/);
  const { client } = clientOf("sbatch", "echo 'queue full, sleeping and retrying' >&2; read -r _");
  await expect(client.submit(0, 1)).rejects.toMatchObject({ full: true });
});

describe("a batch", () => {
  const task = (id, state, reason = "None") => ({ id, state, reason, live: ["PENDING", "RUNNING"].includes(state) });

  /** Five jobs on arrays of two tasks. `answers` are those of squeue, in turn, and then it lists nothing. */
  async function ran(answers, changes = {}) {
    const [folder, events] = [files.fresh(), []];
    const stub = (name, answer) =>
      vi.spyOn(SlurmClient.prototype, name).mockImplementation(async (...given) => answer(...given));
    stub("arrayLimit", () => 2);
    stub("cancel", () => events.push("scancel"));
    stub("submit", (first, last) => (events.push(`sbatch ${first}-${last}`) ? "7" : ""));
    stub("tasks", () => {
      const answer = answers.shift() ?? [];
      return typeof answer === "function" ? answer() : answer;
    });
    const batch = {
      folder,
      studyStamp: "abc",
      resumed: true,
      unfinished: () => [..."abcd", "e f"],
      note: (note) => events.push(note),
      ...changes,
    };
    const patience = { firstPoll: 1, longestPoll: 1, silence: 5000, firstSilence: 5000, lateResult: -1 };
    const losses = await new SlurmRun(batch, {}, patience).run().catch((error) => error);
    return { events, losses, folder };
  }
  const SUBMITTED = ["sbatch 0-1", "Submitted 5 jobs as Slurm array 7 of 2 tasks"];

  test("beyond the array limit is dealt out in turn, and each lost job is blamed on its own task", async () => {
    const { events, losses, folder } = await ran([
      [],
      [task("7_0", "TIMEOUT"), task("7_1", "PENDING", "Priority")],
      [task("7_1", "PENDING", "Priority")],
    ]);
    expect(readFileSync(join(folder, "jobs/array.sh"), "utf8").split("\n").slice(2, 7)).toEqual([
      "  0) set -- a c 'e f' ;;",
      "  1) set -- b d ;;",
      "esac",
      "export FIELDGRADE_STUDY_STAMP=abc",
      expect.stringMatching(new RegExp(`^exec .*process-entry.js'? ${folder} "\\$@"$`)),
    ]);
    expect(events).toEqual([...SUBMITTED, "Slurm tasks are pending: Priority. The cluster is busy."]);
    // A pending task that vanishes without a log, where ended ones are listed, was cancelled.
    expect([...losses.values()].map((message) => message.split(" ").slice(2, 4).join(" "))).toEqual(
      [0, 1, 0, 1, 0].map((k) => ["7_0 reached", "7_1 was"][k]),
    );
  });

  test.each([
    [true, ["Waiting for the Slurm tasks that are still at work"]],
    [false, ["Cancelling the Slurm tasks of the run that was in this folder", "scancel"]],
  ])("that is resumed: %s, lets earlier tasks end before it submits", async (resumed, first) => {
    const answers = [[task("6_0", "PENDING")], [task("6_0", "RUNNING", "Prolog")], []];
    const unfinished = () => (answers.length === 0 ? [..."abcde"] : []);
    expect((await ran(answers, { resumed, unfinished })).events).toEqual([...first, ...SUBMITTED]);
  });

  test("that is interrupted cancels its tasks, and blames none", async () => {
    const controller = new AbortController();
    const { events, losses } = await ran([[], () => controller.abort() ?? [task("7_0", "RUNNING")]], {
      signal: controller.signal,
    });
    expect([events.slice(2), losses.size]).toEqual([["scancel", "The run's Slurm tasks are cancelled."], 0]);
  });

  test("gives up at a refusal before it has tasks, and outlasts one after", async () => {
    const refuse = () => Promise.reject(new SlurmError("Denied"));
    expect(await ran([refuse])).toMatchObject({ events: [], losses: { said: "Denied" } });
    expect((await ran([[], refuse, refuse])).events).toEqual([
      ...SUBMITTED,
      "Slurm does not answer, so it is asked again: Denied",
    ]);
  });
});
