import {
  cleanUp,
  committerIdentity,
  endsInTrailers,
  readAuthorship,
  writeCommit,
  type Author,
} from '../../../git/commit';
import { Config } from '../../../git/config';
import type { Git, Oid } from '../../../git/git';
import type { Commit } from '../../../git/log';
import { trialPick } from '../../../git/mergeTree';
import { treeOf } from '../../../git/objects';
import { readNamedCommit } from '../../../git/revisions';
import { continueAction, prepareMessage } from '../../../git/sequencer';
import type { GitResult } from '../../../git/simpleGit';
import { hasStagedChanges } from '../../../git/status';
import { actionAt } from '../../../git/worktrees';
import { withTag } from '../../../workflow/copies/branchTag';
import type { CherryPickStep } from '../../plan/plan';
import { runGit, type Attempt, type StepCheckout } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';
import { requireParent } from '../shallow';

/** The only ones that git runs for a commit whose message nobody edits. */
export const PICK_HOOKS = ['prepare-commit-msg', 'post-commit'];

export function cherryPickArguments({ commit, isMerge, trailer, signOff }: CherryPickStep): string[] {
  const flags = [...(trailer ? ['-x'] : []), ...(signOff ? ['--signoff'] : []), ...(isMerge ? ['-m', '1'] : [])];
  return ['cherry-pick', ...flags, '--cleanup=whitespace', commit];
}

type Wording = Pick<CherryPickStep, 'trailer' | 'signOff' | 'tag'>;

/** The author and the message that the copy gets. */
async function copyOf(
  git: Git,
  oid: Oid,
  { trailer, signOff, tag = '' }: Wording,
): Promise<{ author: Author; message: string }> {
  const { author, message: original } = await readAuthorship(git, oid);
  let message = original.replace(/^.*/, (subject) => withTag(tag, subject)).replace(/\n?$/, '\n');
  const lines = [
    ...(trailer ? [`(cherry picked from commit ${oid})`] : []),
    ...(signOff ? [`Signed-off-by: ${await committerIdentity(git)}`] : []),
  ];
  if (lines.length) message += `${(await endsInTrailers(git, message)) ? '' : '\n'}${lines.join('\n')}\n`;
  return { author, message: await cleanUp(git, message) };
}

/** Git's command cannot change a subject. A clean pick takes it from a reworded twin, and a conflict from MERGE_MSG. */
async function startTagged(checkout: StepCheckout, step: CherryPickStep, { conflicts }: Attempt): Promise<GitResult> {
  const { git } = checkout;
  const picked = await readNamedCommit(git, step.commit);
  const copy = await copyOf(git, picked.oid, step);
  const twin = conflicts.length ? undefined : await writeCommit(git, new Config(''), { ...picked, ...copy });
  const result = await runUnlessEmpty(
    checkout,
    cherryPickArguments(twin ? { ...step, commit: twin, trailer: false, signOff: false } : step),
  );
  if (await actionAt(git)) await prepareMessage(git, copy.message);
  return result;
}

export async function attemptPick(
  { git, config, repository }: StepContext,
  picked: Commit,
  tip: Oid,
  wording: Wording = {},
): Promise<Attempt> {
  requireParent(repository, picked);
  const { tree, conflicts, merged } = await trialPick(git, picked, tip);
  const attempt = { tree, conflicts, merged, hooks: PICK_HOOKS };
  if (!conflicts.length && tree === (await treeOf(git, tip))) return attempt;
  const commit = async (): Promise<Oid> => {
    const { author, message } = await copyOf(git, picked.oid, wording);
    return writeCommit(git, config, { tree, parents: [tip], author, message });
  };
  return { ...attempt, commit };
}

/** With the branch's own merge drivers, a pick or a revert may turn out to change nothing. Git then stops. */
export async function runUnlessEmpty(checkout: StepCheckout, args: string[]): Promise<GitResult> {
  const result = await runGit(checkout, args);
  const action = result.code ? await actionAt(checkout.git) : undefined;
  return action && !(await hasStagedChanges(checkout.git)) ? runGit(checkout, [action, '--skip']) : result;
}

export const cherryPick = branchStep<CherryPickStep>({
  action: 'cherry-pick',
  attempt: async (context, step, tip) =>
    attemptPick(context, await readNamedCommit(context.git, step.commit), tip, step),
  start: (checkout, step, attempt) =>
    step.tag ? startTagged(checkout, step, attempt) : runUnlessEmpty(checkout, cherryPickArguments(step)),
  continue: (checkout) => continueAction(checkout.git, 'cherry-pick', checkout),
});
