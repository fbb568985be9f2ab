/** Another thread, which answers questions of one kind. */
export interface Thread {
  run<Answer>(question: unknown, options?: { signal: AbortSignal }): Promise<Answer>;
}

/**
 * Works out, on a thread that would otherwise idle, answers that will probably be asked for.
 * An answer must depend on its question alone, so that it is the same if it has to be worked out here after all.
 */
export class Prefetcher<Question, Answer> {
  private readonly begun = new Map<
    string,
    { key: string; answer: Promise<Answer | undefined>; stop: AbortController }
  >();

  /** Without a thread, nothing is done ahead. */
  constructor(private readonly thread?: Thread) {}

  /** Drops an earlier question on the same topic. */
  begin(topic: string, question: Question): void {
    if (!this.thread) return;
    this.begun.get(topic)?.stop.abort();
    const stop = new AbortController();
    // An error loses its class between threads, so it is left to happen again here.
    const answer = this.thread.run<Answer>(question, { signal: stop.signal }).catch(() => undefined);
    this.begun.set(topic, { key: JSON.stringify(question), answer, stop });
  }

  /** `signal` gives up waiting for the other thread. */
  async take(topic: string, question: Question, here: () => Promise<Answer>, signal?: AbortSignal): Promise<Answer> {
    const begun = this.begun.get(topic);
    const stop = (): void => begun?.stop.abort();
    const isAsked = begun?.key === JSON.stringify(question) && !signal?.aborted;
    if (!isAsked) stop();
    signal?.addEventListener("abort", stop);
    const answer = isAsked ? await begun.answer : undefined;
    signal?.removeEventListener("abort", stop);
    return answer ?? here();
  }
}
