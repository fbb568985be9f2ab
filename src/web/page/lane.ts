/** Workers as the page uses them. A solve cannot be stopped from outside, so a worker whose work is no longer wanted is replaced. */

import { movablesIn, type Reply } from "../messages.js";
import type { StudyFiles } from "../project.js";
import type { Service } from "../worker/service.js";
import { embedded } from "./embedded.js";

/** Ends the questions of a worker that was replaced. */
export class Superseded extends Error {}

interface Waiting {
  resolve(answer: unknown): void;
  reject(error: Error): void;
  tell?(news: unknown): void;
}

let scriptAddress: string | undefined;

/** One worker at a time, which is started when it is first asked. */
export class Lane {
  private worker: Worker | undefined;
  private held: StudyFiles | undefined;
  private readonly waiting = new Map<number, Waiting>();
  private count = 0;

  /** `files` are those of the study, for a lane that reads it. */
  constructor(private readonly files?: () => StudyFiles) {}

  /** A function as the last input hears the method's news. */
  ask<M extends keyof Service>(method: M, ...inputs: Parameters<Service[M]>): Promise<Awaited<ReturnType<Service[M]>>> {
    const worker = this.start();
    const files = this.files?.();
    if (files !== this.held) worker.postMessage({ id: 0, method: "hold", inputs: [files] });
    this.held = files;
    const tell = typeof inputs.at(-1) === "function" ? (inputs.pop() as Waiting["tell"]) : undefined;
    const id = ++this.count;
    worker.postMessage({ id, method, inputs }, method === "project" ? movablesIn(inputs) : []);
    return new Promise((resolve, reject) =>
      this.waiting.set(id, { resolve: resolve as Waiting["resolve"], reject, tell }),
    );
  }

  /** Starting takes a moment, so it may be done before the first question. */
  start(): Worker {
    // A page that is opened from a file can only make its workers from a blob.
    scriptAddress ??= URL.createObjectURL(new Blob([embedded<string>("engine")], { type: "text/javascript" }));
    if (this.worker) return this.worker;
    const worker = new Worker(scriptAddress);
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.hear(data);
    worker.onerror = ({ message }): void =>
      this.end(
        new Error(`The solver could not run in this browser: ${message}. Use a current Chrome, Edge or Firefox.`),
      );
    this.worker = worker;
    return worker;
  }

  /** Drops whatever the worker is doing. An idle one is kept. */
  interrupt(): void {
    if (this.waiting.size > 0) this.end(new Superseded());
  }

  private end(reason: Error): void {
    this.worker?.terminate();
    [this.worker, this.held] = [undefined, undefined];
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
  }

  private hear(reply: Reply): void {
    const waiting = this.waiting.get(reply.id);
    if ("news" in reply) waiting?.tell?.(reply.news);
    else if ("failure" in reply) waiting?.reject(new Error(reply.failure));
    else waiting?.resolve(reply.answer);
    if (!("news" in reply)) this.waiting.delete(reply.id);
  }
}

/** How long outdated work may hold up the newest, in milliseconds. */
const PATIENCE = 1500;

/**
 * Makes a task that catches up with the latest state. Calls during a run lead to one more run, not one each. If the run
 * that is under way then takes too long, `giveUp` is called.
 */
export function catchingUp(task: () => Promise<void>, giveUp?: () => void): () => void {
  let [isRunning, isBehind] = [false, false];
  let timer: number | undefined;
  const run = async (): Promise<void> => {
    for (isRunning = true; isBehind; clearTimeout(timer)) {
      isBehind = false;
      await task().catch((error) => error instanceof Superseded || reportError(error));
    }
    isRunning = false;
  };
  return () => {
    if (isRunning && !isBehind && giveUp) timer = window.setTimeout(giveUp, PATIENCE);
    isBehind = true;
    if (!isRunning) void run();
  };
}
