// Runs a merge, cherry-pick, revert, rebase or am: out of sight first, and in front of the user if it conflicts.
import { existsSync } from 'node:fs';
import { suppliedByRerere } from '../../conflicts/rerere';
import { saveWork } from '../../conflicts/saved';
import { BranchwiseError } from '../../git/errors';
import { printed, type Git, type GitResult, type Oid } from '../../git/git';
import { isAncestor } from '../../git/log';
import { currentBranch, HEADS, readReflog, REFLOG_ACTION, requireCommit, resolveRev } from '../../git/refs';
import { abortAction, continueAction, skipAction } from '../../git/sequencer';
import { readUnmerged } from '../../git/staging';
import { actionAt, gitDirOf, hasStagedChanges, rebasedRef } from '../../git/worktrees';
import { listed } from '../../workflow/words';
import type { ApplyStep } from '../plan';
import type { Stop } from './journal';
import { movedError, type Outcome, type Run } from './run';
import { withUsersHooks } from './scratch';
import { beginVisit, switchTo } from './visit';

const RERERE = ['-c', 'rerere.enabled=true'];
const unmerged = async (git: Git): Promise<string[]> => [...(await readUnmerged(git)).keys()];
const conflict = (step: ApplyStep, paths: string[]): Stop => ({
  reason: 'conflict',
  message: `${step.sentence}: conflicts in ${listed(paths, 4)}.`,
});

function refusal(step: ApplyStep, result: GitResult): BranchwiseError {
  return new BranchwiseError('git-failed', `${step.sentence}: git or one of its hooks refused.`, '', printed(result));
}

async function visited(run: Run): Promise<Git> {
  return withUsersHooks(run.repository, run.git.at(run.entry.visit!.path));
}

export async function runApply(run: Run, step: ApplyStep): Promise<Outcome> {
  const { entry, scratch } = run;
  const ref = HEADS + step.branch;
  if (entry.running) {
    const picked = entry.running.visiting ? await resumeVisit(run, step) : await recover(run, step);
    if (picked !== 'again') return picked;
  }
  const from = await run.read(ref);
  if (!from || (entry.expected[ref] ?? from) !== from) throw movedError(ref);
  await run.holders(ref);
  run.begin({ [ref]: from });

  const git = await scratch.at(from, ref);
  // Staged resolutions would look like a refused commit.
  const config = [...(step.reuse ? RERERE : []), '-c', 'rerere.autoUpdate=false'];
  let result = await scratch.run((step.first ?? [step.args]).map((args) => [...config, ...args]));
  let paths = result.code ? await unmerged(git) : [];
  if (
    paths.length &&
    step.reuse &&
    (await suppliedByRerere(git, await gitDirOf(git), await readUnmerged(git))).size === paths.length
  ) {
    await git.run(['add', '--update']);
    result = await continueAction(git, step.action);
    entry.notes.push(`${step.sentence}: an earlier resolution was reused for ${listed(paths, 4)}.`);
    paths = [];
  }
  if (!result.code) return land(run, step, from, await requireCommit(git, 'HEAD'));

  const empty = !paths.length && (await cameOutEmpty(git, step, result));
  await scratch.remove();
  entry.running = undefined;
  if (paths.length) return visit(run, step, from, paths);
  if (!empty) throw refusal(step, result);
  entry.notes.push(`${step.sentence}: ${step.branch} needed no change.`);
  return undefined;
}

async function cameOutEmpty(git: Git, { action }: ApplyStep, { code }: GitResult): Promise<boolean> {
  return code === 1 && (action === 'cherry-pick' || action === 'revert') && !(await hasStagedChanges(git));
}

async function land(run: Run, step: ApplyStep, from: Oid, to: Oid, except?: string): Promise<undefined> {
  await run.land(HEADS + step.branch, from, to, {}, except);
  return undefined;
}

async function visit(run: Run, step: ApplyStep, from: Oid, paths: string[]): Promise<Outcome> {
  const ref = HEADS + step.branch;
  if (!(await beginVisit(run, from))) return { ...conflict(step, paths), reason: 'needs-room' };
  const git = await visited(run);
  // A branch that is checked out elsewhere must not move under that work tree when the user commits.
  await switchTo(git, (await run.holders(ref, git.cwd)).length ? from : ref);
  run.entry.running = { before: { [ref]: from }, visiting: true };
  run.save();
  const result = await git.run([...(step.reuse ? RERERE : []), ...step.args], { plain: true, ok: 'any' });
  run.entry.running.mergeHead = await resolveRev(git, 'MERGE_HEAD');
  const remaining = await unmerged(git);
  if (remaining.length || (await actionAt(git))) return conflict(step, remaining.length ? remaining : paths);
  if (result.code) throw refusal(step, result);
  return land(run, step, from, await requireCommit(git, 'HEAD'), git.cwd);
}

/** Whether the visited work tree still stands where the step was started. */
async function isOnStep(git: Git, step: ApplyStep): Promise<boolean> {
  const branch = await currentBranch(git);
  const rebased = rebasedRef(await gitDirOf(git));
  return branch ? branch === step.branch : !rebased?.startsWith(HEADS) || rebased === HEADS + step.branch;
}

async function liveAction(run: Run, step: ApplyStep): Promise<Git | undefined> {
  if (!run.entry.running?.visiting || !existsSync(run.entry.visit!.path)) return undefined;
  const git = await visited(run);
  return (await actionAt(git)) === step.action && (await isOnStep(git, step)) ? git : undefined;
}

/** The commit that finished the step in the visited work tree, whoever made it. */
export async function visitResult(run: Pick<Run, 'entry' | 'git'>, step: ApplyStep): Promise<Oid | undefined> {
  const { before, mergeHead } = run.entry.running!;
  const ref = HEADS + step.branch;
  const from = before[ref]!;
  const site = run.git.at(run.entry.visit!.path);
  let to = await resolveRev(run.git, ref);
  if (to === from && existsSync(site.cwd) && !(await currentBranch(site))) to = await resolveRev(site, 'HEAD');
  if (!to || to === from) return undefined;
  const needed = step.action === 'rebase' ? [] : [from, mergeHead ?? from];
  return (await Promise.all(needed.map((oid) => isAncestor(run.git, oid, to)))).every(Boolean) ? to : undefined;
}

async function resumeVisit(run: Run, step: ApplyStep): Promise<Outcome | 'again'> {
  const ref = HEADS + step.branch;
  const from = run.entry.running!.before[ref]!;
  const git = await liveAction(run, step);
  if (git) {
    const result = (await unmerged(git)).length ? undefined : await continueAction(git, step.action);
    const paths = await unmerged(git);
    if (paths.length) return conflict(step, paths);
    if (await actionAt(git)) throw refusal(step, result!);
  }
  const to = await visitResult(run, step);
  if (to) return land(run, step, from, to, run.entry.visit!.path);
  if (git) return undefined;
  // The user aborted it by hand.
  run.entry.running = undefined;
  run.entry.expected[ref] = await run.read(ref);
  return 'again';
}

/** After a crash: the step is done if the branch's last move was Branchwise's. */
async function recover(run: Run, step: ApplyStep): Promise<undefined | 'again'> {
  const ref = HEADS + step.branch;
  const [from, now] = [run.entry.running!.before[ref]!, await run.read(ref)];
  await run.scratch.remove();
  const [last] = await readReflog(run.git, [ref], 1);
  if (now && now !== from && (last?.action ?? REFLOG_ACTION).startsWith(REFLOG_ACTION))
    return land(run, step, from, now);
  run.entry.running = undefined;
  run.entry.expected[ref] = now;
  return 'again';
}

/** Gives up the running step, recording whatever it has already done. Edits made for it are saved first. */
export async function abandonApply(run: Run, step: ApplyStep): Promise<void> {
  const { entry } = run;
  if (!entry.running?.visiting) return void (entry.running && (await recover(run, step)));
  const git = await liveAction(run, step);
  if (git) {
    await saveWork(git, `Before giving up “${step.sentence}”`);
    await abortAction(git, step.action);
    return;
  }
  const to = await visitResult(run, step);
  const ref = HEADS + step.branch;
  if (to && to === (await run.read(ref))) await land(run, step, entry.running.before[ref]!, to, entry.visit!.path);
}

/** In a rebase or a series of patches, Skip leaves out one commit and not the whole step. */
export async function skipWithinApply(run: Run, step: ApplyStep): Promise<boolean> {
  const git = await liveAction(run, step);
  if (!git || (step.action !== 'rebase' && step.action !== 'am')) return false;
  await saveWork(git, `Before skipping a commit of “${step.sentence}”`);
  await skipAction(git, step.action);
  return true;
}
