import { readConflicts } from '../../../conflicts/conflicts';
import { changeWorkTree } from '../../../conflicts/door';
import { keepNewer } from '../../../conflicts/resolve';
import { pathsToKeep, treeKeepingNewer } from '../../../conflicts/usual/keepNewer';
import { cleanUp, writeCommit } from '../../../git/commit';
import type { Config } from '../../../git/config';
import { refusal } from '../../../git/errors';
import type { Git, Oid } from '../../../git/git';
import { runHook } from '../../../git/hooks';
import { mergeBase } from '../../../git/log';
import { mergeMessage, resolveNamed, type MergeToDescribe, type NamedCommit } from '../../../git/mergeMessage';
import { mergerFor, otherStrategy } from '../../../git/merger';
import { relationOf, type Relation } from '../../../git/relation';
import { askRerere } from '../../../git/rerere';
import { continueAction } from '../../../git/sequencer';
import { actionAt, gitDirOf } from '../../../git/worktrees';
import type { MergeStep } from '../../plan/plan';
import { nameOf } from '../../plan/steps';
import { noVerifyFlag, runGit, type Attempt } from '../branchKind';
import { branchStep } from '../branchStep';
import { reuseWholeFiles } from '../earlierResolutions';
import { movingEntries } from '../movedEntries';
import type { StepContext } from '../operation';
import { loadCarried, redoMerge } from '../redoneMerge';
import { requireWholeHistory } from '../shallow';

const HOOKS = ['pre-merge-commit', 'prepare-commit-msg', 'commit-msg'];
/** These overrule a branch's mergeOptions: a squash would forget what has been merged. */
const FIXED_FLAGS = ['--no-squash', '--commit', '--no-edit'];
const FAST_FORWARD_FLAGS = { '--ff': 'allowed', '--no-ff': 'never', '--ff-only': 'only' } as const;
const HARMLESS_OPTION = /^(-n|-q|--quiet|--ff-only|--(no-)?(ff|squash|commit|edit|stat))$/;

const optionsFor = (config: Config, branch: string): string[] =>
  config.get(`branch.${branch}.mergeoptions`)?.match(/\S+/g) ?? [];

/** When git would fast-forward this branch, and the setting that says so. */
export function fastForwardRule(
  config: Config,
  branch: string,
): { rule: 'allowed' | 'never' | 'only'; setting: string } {
  const flag = optionsFor(config, branch).findLast((option): option is keyof typeof FAST_FORWARD_FLAGS =>
    Object.hasOwn(FAST_FORWARD_FLAGS, option),
  );
  if (flag) return { rule: FAST_FORWARD_FLAGS[flag], setting: `branch.${branch}.mergeOptions` };
  if (config.get('merge.ff') === 'only') return { rule: 'only', setting: 'merge.ff=only' };
  return { rule: config.isFalse('merge.ff') ? 'never' : 'allowed', setting: 'merge.ff' };
}

function settingThatNeedsFiles(config: Config, branch: string): string | undefined {
  if (!optionsFor(config, branch).every((option) => HARMLESS_OPTION.test(option)))
    return `branch.${branch}.mergeOptions`;
  if (config.isTrue('merge.verifysignatures')) return 'merge.verifySignatures';
  return config.isTrue('merge.branchdesc') ? 'merge.branchdesc' : otherStrategy(config);
}

export function mergeArguments({ source, message, noFastForward, ours, allowUnrelated }: MergeStep): string[] {
  return [
    'merge',
    ...(ours ? ['-s', 'ours'] : []),
    ...(noFastForward ? ['--no-ff'] : []),
    ...(allowUnrelated ? ['--allow-unrelated-histories'] : []),
    ...(message ? ['-m', message] : []),
    source,
  ];
}

async function mergeCommit(
  { git, config }: StepContext,
  step: MergeStep,
  merge: Omit<MergeToDescribe, 'into' | 'title'>,
  tree: Oid,
): Promise<Oid> {
  const text = await mergeMessage(git, config, { ...merge, into: step.branch, title: step.message });
  const message = await cleanUp(git, text, config.get('commit.cleanup'));
  return writeCommit(git, config, { tree, parents: [merge.tip, merge.source.oid], message });
}

export async function attemptMerge(
  context: StepContext,
  step: MergeStep,
  tip: Oid,
  source: NamedCommit,
  relation: Relation,
): Promise<Attempt> {
  const { git, config } = context;
  const setting = settingThatNeedsFiles(config, step.branch);
  const unmerged = { conflicts: [], hooks: [], setting };
  if (relation === 'contained') return { ...unmerged, tree: tip };
  if (relation === 'unrelated' && !step.allowUnrelated) {
    requireWholeHistory(context.repository, `where ${step.branch} and the branch to merge parted`);
    const hint = 'To join them, use Import from an Outside Source.';
    throw refusal(`${step.sentence}: the two share no history.`, hint).offering('importSource');
  }
  const { rule, setting: ruledBy } = fastForwardRule(config, step.branch);
  if (relation === 'ahead' && !step.noFastForward && rule !== 'never')
    return { ...unmerged, tree: source.oid, isFastForward: true, commit: async () => source.oid };
  if (rule === 'only' && !step.noFastForward) {
    const hint = 'Abort and start again: a fresh plan offers --no-ff.';
    throw refusal(`${step.sentence}: this needs a merge commit, which ${ruledBy} forbids.`, hint);
  }

  const made = (result: Omit<Attempt, 'hooks'>): Attempt => ({
    ...result,
    setting: setting ?? result.setting,
    hooks: HOOKS,
    commit: () => mergeCommit(context, step, { tip, source }, result.tree),
  });
  if (step.ours) return made({ tree: tip, conflicts: [] });
  const trial = await mergerFor(context).merge(tip, source.oid);
  if (step.redoes) {
    const redone = await redoMerge(
      context,
      step.redoes,
      { tip, source: source.oid, label: nameOf(step.source) },
      trial,
    );
    const stages = new Map([...trial.stages, ...(redone.carriedStages ?? [])]);
    const reused = redone.carried?.length && !redone.conflicts.length ? redone.carried : undefined;
    return made({ ...trial, ...redone, stages, reused });
  }
  if (step.reuse && trial.conflicts.length) {
    const { trial: rest, paths } = await reuseWholeFiles(context, trial, step.reuseFrom ?? []);
    const tree = rest.conflicts.length ? await askRerere(git, rest) : rest.tree;
    return made(tree ? { ...trial, tree, conflicts: [], reused: trial.conflicts } : { ...rest, carried: paths });
  }
  const settled = await pathsToKeep(git, trial.stages, step);
  const base = step.movesEntries && (await mergeBase(git, tip, source.oid));
  const mended = base ? await movingEntries(git, trial, { base, changed: source.oid, target: tip }) : trial;
  return made({
    ...mended,
    tree: await treeKeepingNewer(git, mended, settled),
    conflicts: trial.conflicts.filter((path) => !settled.includes(path)),
    settled: settled.length ? settled : undefined,
  });
}

/** Git has stopped with every conflict open, so those that the policy settles are settled in the work tree too. */
async function settleInWorkTree(git: Git, step: MergeStep): Promise<void> {
  const conflicts = await readConflicts(git, await gitDirOf(git));
  const open = conflicts?.files.filter(({ resolved }) => !resolved) ?? [];
  const paths = await pathsToKeep(git, new Map(open.map(({ path, stages }) => [path, stages])), step);
  if (!conflicts || paths.length === open.length) return;
  await changeWorkTree(git, 'keeping the newer side', async (kept) => {
    for (const conflict of open.filter(({ path }) => paths.includes(path)))
      await keepNewer({ kept, git, situation: conflicts.situation, conflict });
  });
}

/** The plan's own trial, if both sides are still what it was made from. */
function plannedAttempt(context: StepContext, step: MergeStep, tip: Oid, source: NamedCommit): Attempt | undefined {
  const { standIns, config } = context;
  const { trial } = step;
  if (!standIns || !trial) return undefined;
  const asPlanned = (oid: Oid): Oid => standIns.get(oid) ?? oid;
  if (asPlanned(tip) !== trial.tip || asPlanned(source.oid) !== trial.source) return undefined;
  const commit = async (): Promise<Oid> => {
    const oid = await mergeCommit(context, step, { tip, source }, trial.tree);
    standIns.set(oid, trial.result);
    return oid;
  };
  const setting = settingThatNeedsFiles(config, step.branch);
  return { tree: trial.tree, driven: step.driven, conflicts: [], hooks: HOOKS, setting, commit };
}

export const merge = branchStep<MergeStep>({
  action: 'merge',
  afterHook: 'post-merge',

  async attempt(context, step, tip) {
    const source = await resolveNamed(context.git, step.source);
    return (
      plannedAttempt(context, step, tip, source) ??
      attemptMerge(context, step, tip, source, await relationOf(context.git, source.oid, tip))
    );
  },

  async start(checkout, step, attempt) {
    const { settled, conflicts, carried = [] } = attempt;
    const rerere = step.reuse ? ['-c', 'rerere.enabled=true', '-c', 'rerere.autoUpdate=false'] : [];
    const flags = [
      ...FIXED_FLAGS,
      ...(carried.length ? ['--no-commit'] : []),
      `--into-name=${step.branch}`,
      ...noVerifyFlag(checkout),
    ];
    const result = await runGit(checkout, [...rerere, ...mergeArguments(step).toSpliced(1, 0, ...flags)]);
    if (settled && conflicts.length) await settleInWorkTree(checkout.git, step);
    if (carried.length && conflicts.length && (await actionAt(checkout.git))) await loadCarried(checkout.git, attempt);
    return result;
  },

  async continue(checkout) {
    const { git, running, noVerify } = checkout;
    // `git commit` runs neither of the merge's own hooks, and a retry must not get round the one that refused.
    const verdict =
      running.refusedBy === 'pre-merge-commit' && !noVerify ? await runHook(git, 'pre-merge-commit') : undefined;
    if (verdict?.code) return verdict;
    const result = await continueAction(git, 'merge', checkout);
    if (!result.code && running.clean) await runHook(git, 'post-merge', '0');
    return result;
  },
});
