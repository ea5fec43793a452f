// The half of a judgement that needs git and not the message. The editor keeps it while the user types.
import { badInput } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { actionInProgress } from '../../git/state';
import { pathMatcher } from '../../util/pathPatterns';
import { required } from '../../util/required';
import { isImportBranch } from '../../workflow/branches/importBranches';
import {
  branchesBelow,
  integrationBranch,
  stableBranches,
  type IntegrationBranch,
  type Layout,
} from '../../workflow/layout';
import { findBaseBranch, type BaseBranch } from '../change/baseBranch';
import { readChange, readPendingChange, type Change } from '../change/change';
import { readAnswers } from '../habits/answers';
import { touchedLines } from '../habits/commitFacts';
import type { Traits } from '../habits/signs';
import { habitsFor } from '../habits/store';
import { shapeSignals } from '../intent/shape';
import type { Signals } from '../intent/signals';
import { measureReach, type BranchReach } from '../reach/reach';
import type { Knowledge } from './belongs';

export interface Examined extends Knowledge {
  change?: Change;
  base?: BaseBranch;
  /** The topic that the change is on, when it has a name. */
  topic?: string;
  shape: Signals;
  author?: string;
  /** Hashes of the lines that it replaces or adds to. */
  touched?: number[];
  /** One for each maintained branch below the base branch, or after a retired one. Oldest first. */
  presence: BranchReach[];
  /** Why there is nothing to judge. */
  skipped?: string;
  /** The change is about to be committed on this import branch. */
  importBranch?: string;
}

export interface ExamineOptions {
  /** Why a commit is not to be looked at. */
  skip?: string;
  /** The commit whose place among the branches counts. */
  at: Oid;
  /** The branch it is on, for a change that is not committed yet. Empty for a detached HEAD. */
  checkedOut?: string;
  topic?: string;
  /** The user, if missing. */
  author?: string;
  base?: BaseBranch;
  /** Never fall back to the working changes. */
  stagedOnly?: boolean;
  /** Decides, once the change is read, whether the costlier checks could matter. */
  thorough?: (examined: Examined) => boolean;
}

const skipped = (why: string, change?: Change): Examined => ({ change, shape: new Map(), presence: [], skipped: why });

export async function examine(
  git: Git,
  layout: Layout,
  read: Promise<Change> | Change,
  given: ExamineOptions,
): Promise<Examined> {
  const [whole, base] = await Promise.all([
    read,
    given.base ?? findBaseBranch(git, layout, given.at, given.checkedOut),
  ]);
  if (whole.unjudged) return skipped(whole.unjudged, whole);
  const isIgnored = pathMatcher(layout.policy.ignorePaths);
  const change = {
    ...whole,
    files: whole.files.filter(({ path }) => !isIgnored(path)),
  };
  if (!change.files.length)
    return skipped(whole.files.length ? 'Only ignored paths are changed.' : 'Nothing is changed.', change);
  if (!base) {
    const why = layout.shallow ? 'This shallow clone lacks the history that would show' : 'Nothing shows';
    return skipped(`${why} which integration branch the change builds on.`, change);
  }
  const examined: Examined = {
    change,
    base,
    topic: base.forked ? given.topic : undefined,
    shape: shapeSignals(change.files),
    author: given.author ?? layout.config.get('user.name'),
    touched: touchedLines(change.files),
    presence: [],
    ...knowledgeFor(layout, base.branch),
  };
  const others = base.isRetired ? maintainedAfter(layout, base.branch) : branchesBelow(layout, base.branch);
  const tips = others.map(({ name, latest }) => ({ name, tip: latest }));
  const options = { partialClone: layout.config.partialClone, names: given.thorough?.(examined) ?? true };
  return { ...examined, presence: await measureReach(git, change, tips, options) };
}

export const knowledgeFor = (layout: Layout, base: string): Knowledge => ({
  habits: habitsFor(layout, base),
  answers: readAnswers(layout.repository),
});

export const traitsOf = ({ change, shape, author }: Examined, message: string): Traits => ({
  message,
  author,
  paths: change?.files.map(({ path }) => path) ?? [],
  shape,
});

function maintainedAfter({ integration }: Layout, name: string): IntegrationBranch[] {
  return stableBranches({ integration: integration.slice(integration.findIndex((branch) => branch.name === name)) });
}

/** Why the change about to be committed needs no look at all. */
export async function pendingSkipped(layout: Layout): Promise<Examined | undefined> {
  const action = await actionInProgress(layout.repository.git, layout.repository.gitDir);
  if (action) return skipped(`A git ${action} is under way.`);
  if (!layout.refs.head.oid) return skipped('There are no commits yet.');
  if (
    stableBranches(layout).length < 2 &&
    !integrationBranch(layout, layout.refs.head.branch)?.retired &&
    !isImportBranch(layout.config, layout.refs.head.branch) &&
    !layout.integration.some((branch) => branch.role === 'testing')
  ) {
    return skipped('There is no older maintained branch.');
  }
  return undefined;
}

export async function examinePending(
  git: Git,
  layout: Layout,
  options: Partial<ExamineOptions> = {},
  change?: Change,
): Promise<Examined> {
  if (layout.repository.bare)
    throw badInput('There is no work tree here, so nothing is staged.', 'Name a commit to check.');
  const { branch = '' } = layout.refs.head;
  const needless = await pendingSkipped(layout);
  if (needless) return needless;
  const oid = required(layout.refs.head.oid, 'HEAD');
  const read =
    change ?? (options.stagedOnly ? readChange(git, { from: oid, to: 'index' }) : readPendingChange(git, oid));
  if (!isImportBranch(layout.config, branch))
    return examine(git, layout, read, { at: oid, checkedOut: branch, topic: branch || undefined, ...options });
  return (await read).files.length
    ? { shape: new Map(), presence: [], importBranch: branch }
    : skipped('Nothing is changed.');
}

export async function examineCommit(
  git: Git,
  layout: Layout,
  commit: Commit,
  options: Partial<ExamineOptions> = {},
  change?: Change,
): Promise<Examined> {
  if (options.skip) return skipped(options.skip);
  if (isMerge(commit)) return skipped('It is a merge commit.');
  if (!commit.parents[0])
    return skipped(layout.shallow ? 'This shallow clone lacks the commit’s parent.' : 'It is the first commit.');
  const { head, local } = layout.refs;
  const topic = head.oid === commit.oid ? head.branch : [...local].find(([, oid]) => oid === commit.oid)?.[0];
  const read = change ?? readChange(git, { from: commit.parents[0], to: commit.oid });
  return examine(git, layout, read, { at: commit.oid, topic, author: commit.author, ...options });
}
