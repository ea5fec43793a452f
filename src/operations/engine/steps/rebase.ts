import { cleanUp, readAuthorship, writeCommit } from '../../../git/commit';
import type { Config } from '../../../git/config';
import { changesByCommit, unstagedChanges } from '../../../git/diff';
import type { Git, Oid } from '../../../git/git';
import { not, readCommits, type Commit } from '../../../git/log';
import { withoutDroppedChanges, type DrivenFile } from '../../../git/mergeDrivers';
import { mergerFor, otherStrategy, parentOrEmpty } from '../../../git/merger';
import { treeOf } from '../../../git/objects';
import { continueAction } from '../../../git/sequencer';
import { seriesOfCommits } from '../../../git/series';
import type { GitResult } from '../../../git/simpleGit';
import { listIndex, refreshIndex, setIndexFlag } from '../../../git/staging';
import { readStateFile } from '../../../git/state';
import { gitDirOf } from '../../../git/worktrees';
import { changesBetween } from '../../../uncommitted/atRisk';
import { abortAction } from '../../../uncommitted/discard';
import type { Incoming } from '../../../uncommitted/obstacles';
import { idsOf } from '../../../util/lists';
import type { RebaseStep } from '../../plan/plan';
import { noVerifyFlag, runGit, type Attempt, type StepCheckout } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';
import { requireParent } from '../shallow';
import { PICK_HOOKS } from './cherryPick';

const HOOKS = ['pre-rebase', ...PICK_HOOKS, 'post-rewrite'];

export function rebaseArguments({ onto, upstream, reapplyCopies, force }: RebaseStep): string[] {
  const flags = [...(reapplyCopies ? ['--reapply-cherry-picks'] : []), ...(force ? ['--force-rebase'] : [])];
  return ['rebase', ...flags, '--no-update-refs', '--onto', onto, upstream];
}

function settingThatNeedsFiles(config: Config): string | undefined {
  if (config.get('notes.rewriteref')) return 'notes.rewriteRef';
  return config.get('rebase.rebasemerges') && !config.isFalse('rebase.rebasemerges')
    ? 'rebase.rebaseMerges'
    : otherStrategy(config);
}

const isEmpty = async (git: Git, commit: Commit): Promise<boolean> =>
  (await treeOf(git, commit.oid)) === (await treeOf(git, await parentOrEmpty(git, commit)));

/** Oldest first. Like git, it leaves out merges and the commits of which `upstream` has a copy. */
async function commitsToReplay(git: Git, { upstream, reapplyCopies }: RebaseStep, tip: Oid): Promise<Commit[]> {
  const order = ['--no-merges', '--topo-order', '--reverse'];
  const all = await readCommits(git, [tip, not(upstream)], order);
  if (reapplyCopies) return all;
  const unique = await readCommits(git, [`${upstream}...${tip}`], [...order, '--right-only', '--cherry-pick']);
  const commits: Commit[] = [];
  for (const commit of all)
    if (unique.some(({ oid }) => oid === commit.oid) || (await isEmpty(git, commit))) commits.push(commit);
  return commits;
}

export async function attemptRebase(context: StepContext, step: RebaseStep, tip: Oid): Promise<Attempt> {
  const { git, config, repository } = context;
  const merger = mergerFor(context, 'rebase');
  const commits = await commitsToReplay(git, step, tip);
  const replayed: { commit: Commit; tree: Oid }[] = [];
  const conflicts = new Set<string>();
  const driven = new Map<string, DrivenFile>();
  let setting = settingThatNeedsFiles(config);
  let tree = await treeOf(git, step.onto);
  for (const commit of commits) {
    requireParent(repository, commit);
    const trial = await merger.pick(commit, tree);
    trial.conflicts.forEach((path) => conflicts.add(path));
    trial.driven.forEach((file) => driven.set(file.path, file));
    setting ??= trial.setting;
    // A commit that has become empty is dropped. One that always was empty stays.
    if (trial.tree !== tree || (await isEmpty(git, commit))) replayed.push({ commit, tree: trial.tree });
    tree = trial.tree;
  }

  const passing = async (): Promise<Incoming[]> => {
    const oids = idsOf(commits);
    const batches = [...(await changesByCommit(git, oids)).values()];
    let before = tip;
    for (const next of [step.onto, ...replayed.map((each) => each.tree)]) {
      batches.push(await changesBetween(git, before, next));
      before = next;
    }
    return batches.flat();
  };
  const commit = async (): Promise<Oid> => {
    let head = step.onto;
    for (const { commit: original, tree: newTree } of replayed) {
      if (!step.force && original.parents[0] === head) {
        head = original.oid;
        continue;
      }
      const { author, message } = await readAuthorship(git, original.oid);
      const cleaned = await cleanUp(git, message, config.get('commit.cleanup') ?? 'verbatim');
      head = await writeCommit(git, config, { tree: newTree, parents: [head], author, message: cleaned });
    }
    return head;
  };
  return {
    tree,
    conflicts: [...conflicts],
    driven: [...driven.values()],
    hooks: HOOKS,
    setting,
    passing,
    commit,
  };
}

/**
 * A rebase refuses over any unstaged change. The user's have been dealt with by now, so those left only look modified,
 * by their line endings.
 */
async function ignoringLineEndingChanges(git: Git, work: () => Promise<GitResult>): Promise<GitResult> {
  await refreshIndex(git);
  const paths = (await unstagedChanges(git)).map(({ path }) => path);
  if (!paths.length) return work();
  await setIndexFlag(git, 'assume-unchanged', true, paths);
  try {
    return await work();
  } finally {
    const flagged = new Set((await listIndex(git)).flagged['assume-unchanged']);
    await setIndexFlag(
      git,
      'assume-unchanged',
      false,
      paths.filter((path) => flagged.has(path)),
    );
  }
}

/** When a hook refuses a commit, newer Git puts it back on the list, but leaves it staged and so will not go on. */
async function unstageRefused({ git, running }: StepCheckout): Promise<void> {
  const isWaitingForCommit = readStateFile(await gitDirOf(git), 'rebase-merge/message') !== undefined;
  if (running.refusedBy && !isWaitingForCommit)
    await abortAction(git, undefined, 'Before trying a commit of a rebase again');
}

export const rebase = branchStep<RebaseStep>({
  action: 'rebase',
  isSeries: true,
  async series(git, step, tip) {
    const oids = (await commitsToReplay(git, step, tip)).map(({ oid }) => oid);
    return seriesOfCommits(git, step.onto, oids);
  },
  afterHook: 'post-checkout',
  withDrivers: withoutDroppedChanges,
  attempt: attemptRebase,
  start: (checkout, step) =>
    ignoringLineEndingChanges(checkout.git, () =>
      runGit(checkout, rebaseArguments(step).toSpliced(1, 0, ...noVerifyFlag(checkout))),
    ),
  async continue(checkout) {
    await unstageRefused(checkout);
    return ignoringLineEndingChanges(checkout.git, () => continueAction(checkout.git, 'rebase'));
  },
});
