// Tries the board's cells in memory, one at a time and only while they are in view.
import { explain, isKind } from '../../git/errors';
import { readCommit } from '../../git/log';
import { tryPicks } from '../../operations/backports/tryPick';
import type { OutlookMessage, Place } from '../../webviews/backports/messages';
import { integrationBranch } from '../../workflow/layout';
import { Log } from '../common/log';
import type { OpenRepository } from '../repositories/openRepository';

interface CellToTry extends Place {
  /** It also looks for proposals, missing names and earlier changes, which is slower. */
  isClose: boolean;
}

export class Trials {
  private waiting: CellToTry[] = [];
  private running?: CellToTry;

  constructor(
    private readonly repo: OpenRepository,
    private readonly log: Log,
    private readonly report: (result: OutlookMessage) => void,
  ) {}

  /** Replaces what was asked for before. */
  async request(untried: Place[], unfinished: Place[]): Promise<void> {
    const { running } = this;
    this.waiting = [
      ...untried.map((place) => ({ ...place, isClose: false })),
      ...unfinished.map((place) => ({ ...place, isClose: true })),
    ].filter(
      ({ commit, branch, isClose }) =>
        commit !== running?.commit || branch !== running.branch || isClose !== running.isClose,
    );
    if (running) return;
    for (this.running = this.waiting.shift(); this.running; this.running = this.waiting.shift())
      await this.tryOne(this.running);
  }

  stop(): void {
    this.waiting = [];
  }

  private async tryOne({ isClose, ...place }: CellToTry): Promise<void> {
    const { snapshot, git } = this.repo;
    const tip = snapshot && integrationBranch(snapshot, place.branch)?.tip;
    if (!snapshot || !tip) return;
    const about = { kind: 'outlook', ...place, tip } as const;
    try {
      const commit = await readCommit(git, place.commit);
      const outlook = await tryPicks(
        snapshot,
        git,
        [commit],
        { name: place.branch, tip },
        isClose ? 'remedies' : 'conflicts',
      );
      this.report({ ...about, ...outlook, isFinal: isClose || !['conflicts', 'applies'].includes(outlook.state) });
    } catch (error) {
      if (!isKind(error, 'not-downloaded')) this.log.failure(error);
      this.report({ ...about, state: 'unknown', text: explain(error), isFinal: true });
    }
  }
}
