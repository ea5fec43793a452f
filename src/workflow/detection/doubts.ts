// Where the layout is a guess. The user is told, and can confirm or correct it.
import { DAY } from '../../util/time';
import { listed } from '../../util/words';
import { isStable } from '../policy/policy';
import type { Answer } from './answers';
import { latestTime, type BranchHistory } from './branchHistory';
import type { DetectedFlow } from './flow';
import type { MergeHistory } from './mergeHistory';
import type { BranchWithRole } from './mergeTargets';

const MANY_MERGES = 10;
const BEING_WORKED_ON = 30 * DAY;

export interface Doubt {
  /** What was assumed, as a short question. */
  question: string;
  why: string;
  /** The assumption. Its opposite is the correction. */
  assumed: Answer;
}

const FLOW_QUESTIONS = { 'merge-up': 'Are fixes merged upwards?', backport: 'Are fixes cherry-picked downwards?' };

export function doubtAboutFlow({ flow, reason, isClear }: DetectedFlow): Doubt[] {
  return isClear
    ? []
    : [{ question: FLOW_QUESTIONS[flow], why: `History does not settle it: ${reason}.`, assumed: { flow } }];
}

/** In a young repository every name is a guess, and the doubt about the flow says so once. */
export function doubtsAboutMembers(active: BranchWithRole[], history: MergeHistory, isYoung: boolean): Doubt[] {
  return active.filter(isStable).flatMap(({ branch, basis, reasons, promotedFrom }) => {
    const isWellProven = branch.ownReleases.length || promotedFrom || history.outOf(branch).length >= MANY_MERGES;
    const isUnusual = !branch.parsedName && !isWellProven;
    if (basis === 'declared' || (basis === 'name' ? isYoung : !isUnusual)) return [];
    const why =
      basis === 'name'
        ? `Only its name says so: ${listed(reasons)}.`
        : `No release is tagged on it. What speaks for it: ${listed(reasons)}.`;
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

export function oppositeOf(answer: Answer): Answer {
  if ('flow' in answer) return { flow: answer.flow === 'backport' ? 'merge-up' : 'backport' };
  return { ...answer, isIntegration: !answer.isIntegration };
}
