/** Runs `work` once a burst of requests has died down, never twice at once. */
export class Coalescer {
  private timer?: NodeJS.Timeout;
  private firstRequest = 0;
  private running?: Promise<void>;
  private queued?: Promise<void>;
  private readonly abort = new AbortController();

  /** `work` reports its own failures. */
  constructor(
    private readonly work: (signal: AbortSignal) => Promise<void>,
    private readonly quietMs = 200,
    private readonly longestWaitMs = 3000,
  ) {}

  request(): void {
    if (!this.timer) this.firstRequest = Date.now();
    else if (Date.now() - this.firstRequest > this.longestWaitMs) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.now(), this.quietMs);
  }

  /** Resolves after a run that started no earlier than this call. */
  now(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.abort.signal.aborted) return Promise.resolve();
    if (!this.running) return (this.running = this.work(this.abort.signal).finally(() => (this.running = undefined)));
    return (this.queued ??= this.running.then(() => {
      this.queued = undefined;
      return this.now();
    }));
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.abort.abort();
  }
}
