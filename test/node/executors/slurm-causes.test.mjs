import { expect, test } from "vitest";
import { endingOf, pendingNote } from "../../../src/node/executors/slurm-causes.ts";
import { scratch } from "../../support/files.mjs";

const files = scratch();

test.each([
  ["Priority", " The cluster is busy."],
  ["Resources", " The cluster is busy."],
  ["PartitionTimeLimit", " Lower --time, or choose another --partition."],
  ["QOSMaxWallDurationPerJobLimit", " Lower --time, or choose another --partition."],
  ["QOSMaxMemoryPerJob", " Lower --memory, or choose another --partition."],
  ["PartitionDown", " Wait, or choose another --partition."],
  ["ReqNodeNotAvail", " Wait, or choose another --partition."],
  ["InvalidAccount", " Check --account."],
  ["JobHeldUser", " They wait for `scontrol release`."],
  ["AssocGrpCpuLimit", " A limit of your account holds them back."],
  ["QOSMaxJobsPerUserLimit", " A limit of your account holds them back."],
  ["Dependency", ""],
])("tasks that are pending for %s get their advice", (reason, advice) => {
  expect(pendingNote(reason)).toBe(`Slurm tasks are pending: ${reason}.${advice}`);
});

const CANCELLED = "slurmstepd: error: *** JOB 7 ON n1 CANCELLED AT 12:00";
test.each([
  ["TIMEOUT", `${CANCELLED} DUE TO TIME LIMIT ***`, "reached its time limit. Raise --time."],
  ["OUT_OF_MEMORY", "Job 7 exceeded virtual memory limit", "ran out of memory. Raise --memory."],
  ["NODE_FAIL", `${CANCELLED} DUE TO NODE FAILURE ***`, "lost its node."],
  ["PREEMPTED", `${CANCELLED} DUE TO PREEMPTION ***`, "was preempted."],
  ["CANCELLED", `${CANCELLED} ***`, "was cancelled."],
])("a task that ends as %s is known by that, or by the end of its log", (state, line, words) => {
  const [empty, long] = [files.write("empty.log", ""), files.write("long.log", `${"-".repeat(5000)}\n${line}\n`)];
  expect([endingOf("7_1", state, empty), endingOf("7_1", "RUNNING", long)]).toEqual(
    [empty, long].map((log) => ({ known: true, message: `Slurm task 7_1 ${words} Its log is ${log}.` })),
  );
});

test("a task that failed has ended for good, and one that completed may yet show its result", () => {
  const log = files.fresh();
  expect(endingOf("7_1", "FAILED", log)).toEqual({
    known: true,
    message: `Slurm task 7_1 failed. If it was killed, raise --memory or --time. It left no log at ${log}: it did not start, or its node cannot write there.`,
  });
  expect(["COMPLETED", "BOOT_FAIL", "DEADLINE"].map((state) => endingOf("7_1", state, log).known)).toEqual([
    false,
    true,
    true,
  ]);
});
