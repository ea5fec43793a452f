// Where the layout is a guess. The user is told, and can confirm or correct it.
import { DAY } from '../../util/time';
import { listed } from '../../util/words';
import { shapeOf } from '../branches/names';
import { isStable } from '../policy/policy';
import type { LayoutAnswer, LayoutAnswers } from './answers';
import { latestTime, type BranchHistory } from './branchHistory';
import type { DetectedFlow } from './flow';
import type { MergeHistory } from './mergeHistory';
import type { BranchWithRole, MergeTargets } from './mergeTargets';

const MANY_MERGES = 10;
const SEVERAL_RELEASES = 3;
const BEING_WORKED_ON = 30 * DAY;

export interface Doubt {
  /** What was assumed, as a short question. */
  question: string;
  why: string;
  /** The assumption. Its opposite is the correction. */
  assumed: LayoutAnswer;
}

const FLOW_QUESTIONS = { 'merge-up': 'Are fixes merged upwards?', backport: 'Are fixes backported to older branches?' };

export function doubtAboutFlow({ flow, reason, isClear }: DetectedFlow): Doubt[] {
  return isClear
    ? []
    : [{ question: FLOW_QUESTIONS[flow], why: `History does not settle it: ${reason}.`, assumed: { flow } }];
}

/** In a young repository every name is a guess, and the doubt about the flow says so once. */
export function doubtsAboutMembers(active: BranchWithRole[], history: MergeHistory, isYoung: boolean): Doubt[] {
  return active.filter(isStable).flatMap(({ branch, basis, reasons, promotedFrom, kind }) => {
    const isReleased = branch.ownReleases.some(({ final }) => final) || branch.ownReleases.length >= SEVERAL_RELEASES;
    const isWellProven = kind || isReleased || promotedFrom || history.outOf(branch).length >= MANY_MERGES;
    const isUnusual = !branch.parsedName && !isWellProven;
    if (basis === 'declared' || (basis === 'name' ? isYoung : !isUnusual)) return [];
    const why =
      basis === 'name'
        ? `Only its name says so: ${listed(reasons)}.`
        : `No final release is tagged on it. It is listed for these reasons: ${listed(reasons)}.`;
    return {
      question: `Is ${branch.name} an integration branch?`,
      why,
      assumed: { branch: branch.name, isIntegration: true },
    };
  });
}

/** A shared branch with a usual name that is being worked on, and was still taken for a topic. */
export function doubtsAboutOthers(others: BranchHistory[], active: BranchWithRole[]): Doubt[] {
  const since = latestTime(active.map(({ branch }) => branch)) - BEING_WORKED_ON;
  return others
    .filter(
      ({ parsedName, own, time, isPrivate }) =>
        parsedName && parsedName.kind !== 'line' && own.length && time > since && !isPrivate,
    )
    .map(({ name }) => ({
      question: `Is ${name} just a topic?`,
      why: 'It is named like an integration branch, but nothing has been merged into it, picked to it or released from it.',
      assumed: { branch: name, isIntegration: false },
    }));
}

interface Cascade {
  edges: ReadonlyMap<BranchWithRole, MergeTargets>;
  history: MergeHistory;
  answers: LayoutAnswers;
}

/** A merge that is proposed because of the order of two names, and that the project has never made. */
export function doubtsAboutOrder({ edges, history, answers }: Cascade): Doubt[] {
  return [...edges].flatMap(([source, { mergesInto }]) =>
    mergesInto.flatMap((target) => {
      const [from, into] = [source.branch.name, target.branch.name];
      if (answers.isMerged(from, into) || isSupported(source, target, history)) return [];
      return {
        question: `Is ${from} merged into ${into}?`,
        why: `No merge of ${from} into ${into} is in the recent history, so their order is a guess from names and versions.`,
        assumed: { from, into, isMerged: true },
      };
    }),
  );
}

function isSupported(source: BranchWithRole, target: BranchWithRole, history: MergeHistory): boolean {
  const [from, into] = [source.branch, target.branch];
  // Whatever the order, the mainline needs every fix, and a testing branch is rebuilt.
  const needsEverything = target.role === 'testing' || (source.role === 'maintenance' && target.role === 'mainline');
  if (needsEverything || source.promotedFrom) return true;
  if (history.outOf(from).some(({ commit }) => history.contains(into, commit))) return true;
  // The next line of a series goes the way of the earlier ones. Without any merge, the doubt is about the flow.
  const isOfSeries = ({ name, parsedName }: BranchHistory): boolean =>
    parsedName?.kind === 'line' && shapeOf(name) === shapeOf(from.name);
  const seriesMerges = history.merges.filter((merge) => isOfSeries(merge.from));
  return (
    [from, into].every(isOfSeries) && (!seriesMerges.length || seriesMerges.some((merge) => isOfSeries(merge.into)))
  );
}

export function oppositeOf(answer: LayoutAnswer): LayoutAnswer {
  if ('isMerged' in answer) return { ...answer, isMerged: !answer.isMerged };
  if ('flow' in answer) return { flow: answer.flow === 'backport' ? 'merge-up' : 'backport' };
  return { ...answer, isIntegration: !answer.isIntegration };
}
