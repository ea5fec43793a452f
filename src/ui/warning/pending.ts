import { intersection } from 'es-toolkit/array';
import { LRUCache } from 'lru-cache';
import { createHash } from 'node:crypto';
import { goOnWith } from '../../git/caught';
import { topicInReview } from '../../operations/pullRequests/inReview';
import { linesOf, readPendingChange } from '../../placement/change/change';
import { causesInGraph, citedCauses, resolveCauses, type Cause } from '../../placement/reach/cause';
import { describeOrigin, findOrigin, type Origin } from '../../placement/reach/origin';
import { examinePending, knowledgeFor, pendingSkipped, type Examined } from '../../placement/verdict/examine';
import { judge, type Verdict } from '../../placement/verdict/judge';
import { BackgroundJob } from '../../util/backgroundJob';
import type { Snapshot } from '../../workflow/snapshot';
import { Log } from '../common/log';
import type { OpenRepository } from '../repositories/openRepository';

const MOST_LOOKED_UP = 100;

const editsOf = ({ change }: Pick<Examined, 'change'> = {}): string[] =>
  (change?.files ?? []).flatMap((file) =>
    [...linesOf([file], '+'), ...linesOf([file], '-')].map((line) => `${file.path} ${line}`),
  );

/** The change that is about to be committed in one repository. Git is run when the files change, and not while the message is typed. */
export class PendingChange {
  /** The change of which the user said "Not a fix". */
  private dismissed?: { head?: string; edits: string[] };
  private state?: { key: string; snapshot: Snapshot; examined: Examined; origin?: Origin };
  private readonly lookedUp = new LRUCache<string, Cause[]>({ max: MOST_LOOKED_UP });
  private unresolved: string[] = [];
  private readonly reader = new BackgroundJob(() => this.read().catch((error: unknown) => this.fail(error)), {
    quietMs: 0,
  });
  private readonly lookUp = new BackgroundJob(() => this.resolve().catch((error: unknown) => this.fail(error)), {
    quietMs: 700,
    longestWaitMs: Infinity,
  });

  constructor(
    readonly repo: OpenRepository,
    private readonly changed: () => void,
    private readonly log: Log,
  ) {}

  get examined(): Examined | undefined {
    return this.state?.examined;
  }

  update(): Promise<void> {
    return this.reader.now();
  }

  dismiss(): void {
    this.dismissed = { head: this.state?.snapshot.refs.head.oid, edits: editsOf(this.examined) };
  }

  /** It may be staged in parts or worked on meanwhile, so it counts as the same while most of it was there then. */
  private isDismissed({ refs }: Snapshot, examined: Examined): boolean {
    const { dismissed } = this;
    if (!dismissed || dismissed.head !== refs.head.oid) return false;
    const edits = editsOf(examined);
    return intersection(edits, dismissed.edits).length * 2 > edits.length;
  }

  judge(message: string): Verdict | undefined {
    if (!this.state) return undefined;
    const { snapshot, examined, origin } = this.state;
    const verdict = judge(
      snapshot,
      examined,
      message,
      examined.presence.length ? this.causes(snapshot, examined, message) : [],
    );
    if (origin && verdict.evidence) verdict.reachReasons[0] += ` ${describeOrigin(origin)}`;
    if (!this.isDismissed(snapshot, examined) || !verdict.targets.length) return verdict;
    const intent = { kind: 'feature' as const, score: 0, reasons: ['You said that it is not a fix.'] };
    const summary = verdict.reach ? `${verdict.reach} has this code too.` : verdict.summary;
    return { ...verdict, belongsOn: null, isHint: false, intent, habitReasons: [], summary };
  }

  /** Reads again what has been learned, and what the user has answered. */
  relearn(): void {
    const { state } = this;
    if (!state?.examined.base) return;
    state.examined = { ...state.examined, ...knowledgeFor(state.snapshot, state.examined.base.branch) };
    this.changed();
  }

  /**
   * A cited commit is the one thing that a message can make git look up, once: when it is older than the snapshot's
   * graph, or when an older branch could have a copy of it.
   */
  private causes(snapshot: Snapshot, { presence }: Examined, message: string): Cause[] {
    const ids = citedCauses(message);
    const inGraph = causesInGraph(snapshot, ids);
    const needsGit = (id: string): boolean => {
      const cause = inGraph.find((each) => each.id === id);
      if (!cause) return !!snapshot.boundary;
      return presence.some(({ branch, state }) => state !== 'lacks' && !cause.holders.includes(branch));
    };
    this.unresolved = ids.filter((id) => needsGit(id) && !this.lookedUp.has(id));
    if (this.unresolved.length) this.lookUp.request();
    return ids.flatMap((id) => this.lookedUp.get(id) ?? inGraph.filter((cause) => cause.id === id));
  }

  private async resolve(): Promise<void> {
    const { git, snapshot } = this.repo;
    if (snapshot) for (const id of this.unresolved) this.lookedUp.set(id, await resolveCauses(git, snapshot, [id]));
    this.changed();
  }

  private async read(): Promise<void> {
    const { git, snapshot } = this.repo;
    if (!snapshot) return this.fail();
    const skipped = await pendingSkipped(snapshot);
    const head = snapshot.refs.head.oid;
    const change = skipped || !head ? undefined : await readPendingChange(git, head);
    const branches = snapshot.integration.map(({ name, tip, retired, mergesInto }) => [name, tip, retired, mergesInto]);
    const key = createHash('sha1')
      .update(JSON.stringify([skipped, change, snapshot.refs.head, branches, snapshot.policy]))
      .digest('hex');
    if (this.state?.key === key) {
      this.state.snapshot = snapshot;
      return this.findTopicInReview(snapshot, this.state.examined);
    }
    const state: NonNullable<typeof this.state> = {
      key,
      snapshot,
      examined: skipped ?? (await examinePending(git, snapshot, {}, change)),
    };
    this.state = state;
    // A branch may have been given a copy since.
    this.lookedUp.clear();
    this.changed();
    await this.findTopicInReview(snapshot, state.examined);
    const { evidence } = judge(snapshot, state.examined, '');
    if (!evidence || !head) return;
    // Blame can take a second, and the warning does not wait for it. The same lines have the same origin.
    const lines = JSON.stringify([head, evidence.oldPath, evidence.oldLines]);
    const origin = this.repo.fact('origin', lines, () => findOrigin(git, snapshot, head, evidence));
    void origin.then(
      (found) => {
        state.origin = found;
        this.changed();
      },
      (error: unknown) => this.log.failure(error),
    );
  }

  private async findTopicInReview(snapshot: Snapshot, examined: Examined): Promise<void> {
    const name = (await topicInReview(snapshot, examined).catch(goOnWith(undefined)))?.name;
    if (name === this.repo.topicInReview) return;
    this.repo.topicInReview = name;
    this.changed();
  }

  private fail(error?: unknown): void {
    if (error) this.log.failure(error);
    this.state = undefined;
    this.repo.topicInReview = undefined;
    this.changed();
  }

  dispose(): void {
    this.reader.dispose();
    this.lookUp.dispose();
  }
}
