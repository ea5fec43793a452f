import { findAdaptedCopies } from '../../../conflicts/proposals/adaptedCopy';
import { cleanUp, readAuthorship, withTrailers, writeCommit, type Author } from '../../../git/commit';
import { Config } from '../../../git/config';
import type { Git, Oid } from '../../../git/git';
import type { Commit } from '../../../git/log';
import { mergerFor, otherStrategy, type MergeRules, type Trial } from '../../../git/merger';
import { treeOf } from '../../../git/objects';
import { requireCommit } from '../../../git/refs';
import { readNamedCommit } from '../../../git/revisions';
import { prepareMessage } from '../../../git/preparedMessage';
import { continueAction } from '../../../git/sequencer';
import type { GitResult } from '../../../git/simpleGit';
import { hasStagedChanges } from '../../../git/status';
import { actionAt } from '../../../git/worktrees';
import { withTag } from '../../../workflow/copies/branchTag';
import type { CherryPickStep } from '../../plan/plan';
import { isUnsure, runGit, type Attempt, type StepCheckout } from '../branchKind';
import { branchStep } from '../branchStep';
import { movingEntries } from '../movedEntries';
import type { StepContext } from '../operation';
import { adaptedBranches } from '../proposals';
import { loadCarried } from '../redoneMerge';
import { requireParent } from '../shallow';

/** The only ones that git runs for a commit whose message nobody edits. */
export const PICK_HOOKS = ['prepare-commit-msg', 'post-commit'];

export function cherryPickArguments({ commit, isMerge, trailer, signOff, keepEmpty }: CherryPickStep): string[] {
  const flags = [...(trailer ? ['-x'] : []), ...(signOff ? ['--signoff'] : []), ...(isMerge ? ['-m', '1'] : [])];
  return ['cherry-pick', ...flags, ...(keepEmpty ? ['--keep-redundant-commits'] : []), '--cleanup=whitespace', commit];
}

type Wording = Pick<CherryPickStep, 'trailer' | 'signOff' | 'tag'>;

/** The author and the message that the copy gets. */
async function copyOf(
  git: Git,
  oid: Oid,
  { trailer, signOff, tag = '' }: Wording,
): Promise<{ author: Author; message: string }> {
  const { author, message: original } = await readAuthorship(git, oid);
  const tagged = original.replace(/^.*/, (subject) => withTag(tag, subject)).replace(/\n?$/, '\n');
  const message = await withTrailers(git, tagged, { pickedFrom: trailer ? oid : undefined, signOff });
  return { author, message: await cleanUp(git, message) };
}

async function writeCopy(
  { git, config }: StepContext,
  oid: Oid,
  wording: Wording,
  { tree, tip }: { tree: Oid; tip: Oid },
): Promise<Oid> {
  return writeCommit(git, config, { tree, parents: [tip], ...(await copyOf(git, oid, wording)) });
}

/** Git's command can change neither a subject nor a file. A clean pick takes them from a twin, and a conflict afterwards. */
async function startAltered(checkout: StepCheckout, step: CherryPickStep, attempt: Attempt): Promise<GitResult> {
  const { git } = checkout;
  const { conflicts, carried, tree } = attempt;
  const picked = await readNamedCommit(git, step.commit);
  const copy = await copyOf(git, picked.oid, step);
  const files = carried ? { tree, parents: [await requireCommit(git, 'HEAD')] } : picked;
  const twin = conflicts.length ? undefined : await writeCommit(git, new Config(''), { ...files, ...copy });
  const isMerge = step.isMerge && !carried;
  const result = await runPick(
    checkout,
    twin ? { ...step, commit: twin, isMerge, trailer: false, signOff: false } : step,
  );
  if (!(await actionAt(git))) return result;
  await prepareMessage(git, copy.message);
  if (carried && !twin) await loadCarried(git, attempt);
  return result;
}

/** What a trial of one commit means for its step. Without `commit`, the branch needs no change. */
export async function attemptOf(
  { git, config }: StepContext,
  { tree, conflicts, stages, driven, setting }: Trial,
  tip: Oid,
  commit: () => Promise<Oid>,
): Promise<Attempt> {
  const attempt = { tree, conflicts, stages, driven, setting: setting ?? otherStrategy(config), hooks: PICK_HOOKS };
  return isUnsure(attempt) || tree !== (await treeOf(git, tip)) ? { ...attempt, commit } : attempt;
}

/** The user has settled this commit's conflicts in an earlier step, and is not asked again where that copy fits. */
async function tryAdapted(
  context: StepContext,
  picked: Commit,
  tip: Oid,
  step: Pick<CherryPickStep, 'adaptedOn'>,
): Promise<Trial | undefined> {
  const copies = await findAdaptedCopies(context.git, picked, await adaptedBranches(context.git, step));
  for (const { commit } of copies.filter(({ isSure }) => isSure)) {
    const trial = await mergerFor(context).pick(commit, tip);
    if (!trial.conflicts.length && !trial.driven.length && !trial.setting) return trial;
  }
  return undefined;
}

export async function attemptPick(
  context: StepContext,
  picked: Commit,
  tip: Oid,
  options: Wording & Pick<CherryPickStep, 'keepEmpty' | 'adaptedOn' | 'movesEntries'> = {},
  rules?: MergeRules,
): Promise<Attempt> {
  const { git, repository } = context;
  requireParent(repository, picked);
  const plain = await mergerFor(context, rules).pick(picked, tip);
  const adapted = plain.conflicts.length ? await tryAdapted(context, picked, tip, options) : undefined;
  const [base] = picked.parents;
  const trial: Trial & Pick<Attempt, 'carried'> =
    adapted ??
    (options.movesEntries && base
      ? await movingEntries(git, plain, { base, changed: picked.oid, target: tip })
      : plain);
  const commit = (): Promise<Oid> => writeCopy(context, picked.oid, options, { tree: trial.tree, tip });
  const attempt = {
    ...(await attemptOf(context, trial, tip, commit)),
    reused: adapted && plain.conflicts,
    carried: trial.carried,
  };
  return options.keepEmpty ? { ...attempt, commit } : attempt;
}

/** With the branch's own merge drivers, a pick or a revert may turn out to change nothing. Git then stops. */
export async function runUnlessEmpty(checkout: StepCheckout, args: string[]): Promise<GitResult> {
  const result = await runGit(checkout, args);
  const action = result.code ? await actionAt(checkout.git) : undefined;
  return action && !(await hasStagedChanges(checkout.git)) ? runGit(checkout, [action, '--skip']) : result;
}

/** An empty commit has nothing staged either when a hook refuses it, and must not be skipped then. */
const runPick = (checkout: StepCheckout, step: CherryPickStep): Promise<GitResult> =>
  (step.keepEmpty ? runGit : runUnlessEmpty)(checkout, cherryPickArguments(step));

/** The plan's own trial, if the branch is still what it was made from. */
function plannedAttempt(context: StepContext, step: CherryPickStep, tip: Oid): Attempt | undefined {
  const { standIns, config } = context;
  const { trial, driven } = step;
  if (!standIns || !trial || (standIns.get(tip) ?? tip) !== trial.tip) return undefined;
  const commit = async (): Promise<Oid> => {
    const oid = await writeCopy(context, step.commit, step, { tree: trial.tree, tip });
    standIns.set(oid, trial.result);
    return oid;
  };
  return { tree: trial.tree, driven, conflicts: [], hooks: PICK_HOOKS, setting: otherStrategy(config), commit };
}

export const cherryPick = branchStep<CherryPickStep>({
  action: 'cherry-pick',
  attempt: async (context, step, tip) =>
    plannedAttempt(context, step, tip) ??
    attemptPick(context, await readNamedCommit(context.git, step.commit), tip, step),
  start: (checkout, step, attempt) =>
    step.tag || attempt.carried ? startAltered(checkout, step, attempt) : runPick(checkout, step),
  continue: (checkout, { keepEmpty }) => continueAction(checkout.git, 'cherry-pick', { ...checkout, keepEmpty }),
});
