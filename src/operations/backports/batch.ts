// What goes onto one branch together: its cherry-picks, what they lack, and their pull request.
import { omit } from 'es-toolkit/object';
import type { Oid } from '../../git/git';
import { readLabel } from '../../workflow/requests/labels';
import type { Topic } from '../../workflow/topics/topics';
import type { PickedChange, Prerequisite, PullRequest, Step } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { paragraphs } from '../pullRequests/text';
import { idOf, labelOf } from './changeNames';
import { warnAboutCorrections, type Correction } from './corrections';
import type { ChangeToPick, Picker } from './picker';
import { startBackportBranch, type BackportBranch } from './requestBranch';
import { backportText } from './requestText';

export interface Batch {
  base: string;
  /** An open backport for that branch, which gets the changes in its place. */
  topic?: Topic;
  /** Those that the user has named. */
  asked: ChangeToPick[];
  /** With their prerequisites, in the order of the history. */
  changes: ChangeToPick[];
}

interface BatchOptions {
  byRequest?: boolean;
  anyway?: boolean;
  prerequisites?: Prerequisite[];
  without?: Oid[];
  onChange?: (label: string) => void;
  /** They are looked for while the picks are tried. */
  corrections: Promise<Correction[]>;
  /** Of all the commits, where there are several. */
  ancestor?: Oid;
}

/** The id of a commit that is still to be made differs from one plan to the next. */
export const keyOf = ({ commit, madeOn }: ChangeToPick): string => (madeOn ? 'new' : commit.oid);

async function branchFor(
  builder: PlanBuilder,
  batch: Batch,
  options: BatchOptions,
): Promise<BackportBranch | undefined> {
  const { base, topic } = batch;
  if (!topic) return options.byRequest ? startBackportBranch(builder, batch, options.anyway) : { head: base, held: [] };
  // What others have pushed to it comes in just before the push.
  builder.pin(topic.name);
  return { head: topic.name, isResumed: true, held: [] };
}

/** Returns its pull request, if it gets one. */
export async function addBatch(
  builder: PlanBuilder,
  picker: Picker,
  batch: Batch,
  options: BatchOptions,
): Promise<PullRequest | undefined> {
  const { plan } = builder;
  const { base, topic, asked, changes } = batch;
  const { prerequisites = [], without = [], onChange, corrections, ancestor } = options;
  const started = await branchFor(builder, batch, options);
  if (!started) return undefined;
  const { head, isResumed, isRedone, held, isReworked } = started;
  if (ancestor) await picker.prepare(changes, (await builder.source(head)).oid, ancestor);
  const picked: PickedChange[] = [];
  const stepsOf = new Map<ChangeToPick, Step[]>();
  for (const change of changes) {
    const first = plan.steps.length;
    onChange?.(labelOf(change));
    const isHeld = held.includes(change);
    const destination = { onto: head, branch: base, label: isHeld || topic ? head : base };
    if (isHeld && isReworked) builder.warn(`${head} has ${idOf(change)} as somebody has reworked it, and stays so.`);
    const isPicked = !(isHeld && isReworked) && (await picker.pick(change, destination));
    stepsOf.set(change, plan.steps.slice(first));
    const picks = plan.steps.slice(first).flatMap((step) => (step.kind === 'cherry-pick' ? step.commit : []));
    if (isPicked || isHeld)
      picked.push({ ...omit(change, ['request', 'mergedBy']), picks: isHeld ? undefined : picks });
  }
  await picker.finishChecks();

  // What a prerequisite needs in turn goes with the change that was asked for.
  const askedFor = (change: ChangeToPick): string =>
    prerequisites.find(({ commit, of }) => commit === change.commit.oid && asked.map(keyOf).includes(of))?.of ??
    keyOf(change);
  const earlier = [...stepsOf].flatMap(([change, steps]) =>
    steps
      .flatMap(({ needs }) => needs?.earlier ?? [])
      .map(({ oid }) => ({ branch: base, of: askedFor(change), commit: oid })),
  );
  plan.prerequisites = [...(plan.prerequisites ?? []), ...earlier];
  const owed = (await corrections).filter(({ of }) => picked.some(({ commit }) => commit === of.commit));
  await warnAboutCorrections(builder, owed, { branch: base, onto: head }, askedFor);

  if (head === base) return undefined;
  if (!picked.length && !isResumed) builder.uncreate(head);
  if (!picked.length) return undefined;
  const text = await backportText(builder.snapshot, base, picked);
  const left = changes.flatMap(({ request }) => request?.members ?? []).filter(({ oid }) => without.includes(oid));
  const body = paragraphs(text.body, ...left.map(({ subject }) => `Left out: ${subject}`));
  const labels = [...new Set(asked.flatMap(({ original }) => original?.labels ?? []))];
  const others = labels.filter((label) => !readLabel(builder.snapshot, label));
  return { head, base, isUpdate: isResumed, isRedone, ...text, body, labels: others };
}
