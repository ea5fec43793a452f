import debounce from 'es-toolkit/compat/debounce';

export interface Delays {
  /** How long no request must have come. */
  quietMs?: number;
  /** After this long, it runs even though requests keep coming. */
  longestWaitMs?: number;
}

const USUAL: Required<Delays> = { quietMs: 200, longestWaitMs: 3000 };

/** Runs `work` once a burst of requests has died down, and never twice at once. */
export class BackgroundJob {
  private readonly debounced: ReturnType<typeof debounce<() => void>>;
  private readonly abort = new AbortController();
  private running?: Promise<void>;
  private queued?: Promise<void>;

  /** `work` reports its own failures. */
  constructor(
    private readonly work: (signal: AbortSignal) => Promise<void>,
    { quietMs = USUAL.quietMs, longestWaitMs = USUAL.longestWaitMs }: Delays = {},
  ) {
    this.debounced = debounce(() => this.now(), quietMs, { maxWait: longestWaitMs });
  }

  request(): void {
    this.debounced();
  }

  /** Resolves after a run that started no earlier than this call. */
  now(): Promise<void> {
    this.debounced.cancel();
    if (this.abort.signal.aborted) return Promise.resolve();
    if (!this.running) {
      this.running = this.work(this.abort.signal).finally(() => {
        this.running = undefined;
      });
      return this.running;
    }
    this.queued ??= this.running.then(() => {
      this.queued = undefined;
      return this.now();
    });
    return this.queued;
  }

  dispose(): void {
    this.debounced.cancel();
    this.abort.abort();
  }
}
