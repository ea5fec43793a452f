const SLICE_MS = 8;

/** Lets long computations give the event loop a turn. */
export class TimeSlicer {
  private since = performance.now();

  async pause(always = false): Promise<void> {
    if (!always && performance.now() - this.since < SLICE_MS) return;
    await new Promise((resolve) => setImmediate(resolve));
    this.since = performance.now();
  }
}
