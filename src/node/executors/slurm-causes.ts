import { existsSync, readFileSync } from "node:fs";

const PENDING: [RegExp, string][] = [
  [/^(Resources|Priority)$/, "The cluster is busy."],
  [/TimeLimit|MaxWall/, "Lower --time, or choose another --partition."],
  [/Mem/, "Lower --memory, or choose another --partition."],
  [/^Partition|NodeNotAvail|DOWN|DRAINED/, "Wait, or choose another --partition."],
  [/Account/, "Check --account."],
  [/held/i, "They wait for `scontrol release`."],
  [/^(Assoc|QOS)/, "A limit of your account holds them back."],
];

export function pendingNote(reason: string): string {
  const advice = PENDING.find(([pattern]) => pattern.test(reason))?.[1];
  return `Slurm tasks are pending: ${reason}.${advice ? ` ${advice}` : ""}`;
}

/** By a task's state or, since Slurm soon forgets that, by its log. */
const ENDINGS: [RegExp, string][] = [
  [/^TIMEOUT|DUE TO TIME LIMIT/, "reached its time limit. Raise --time."],
  [/^OUT_OF_MEMORY|oom[-_]kill|out.of.memory|exceeded .*memory limit/i, "ran out of memory. Raise --memory."],
  [/^(NODE|BOOT)_FAIL|DUE TO NODE FAILURE/, "lost its node."],
  [/^PREEMPTED|DUE TO PREEMPTION/, "was preempted."],
  [/^(CANCELLED|DEADLINE)|\*\*\* .* CANCELLED/, "was cancelled."],
  [/^FAILED/, "failed. If it was killed, raise --memory or --time."],
];

/** Why a task left no result. If that is not `known`, the result may still show. */
export function endingOf(task: string, state: string, log: string): { known: boolean; message: string } {
  const logged = existsSync(log);
  const evidence = `${state}\n${logged ? readFileSync(log, "utf8").slice(-4000) : ""}`;
  const cause = ENDINGS.find(([pattern]) => pattern.test(evidence))?.[1];
  const unknown = "ended without a result. If it was killed, raise --time or --memory.";
  const where = logged
    ? `Its log is ${log}.`
    : `It left no log at ${log}: it did not start, or its node cannot write there.`;
  return { known: cause !== undefined, message: `Slurm task ${task} ${cause ?? unknown} ${where}` };
}
