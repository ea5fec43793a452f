import { existsSync } from 'node:fs';
import { badInput, BranchwiseError, refusal } from '../git/errors';
import type { Oid } from '../git/git';
import { isAncestor } from '../git/log';
import { probeObjects } from '../git/objects';
import { headOf, listRefs, refsContaining, shortOid, shortRef, TAGS } from '../git/refs';
import type { Repository } from '../git/repository';
import { listed } from '../util/words';
import type { Effect, Entry } from './engine/entry';
import { reverse } from './engine/reverse';
import { isBranchStep, type Plan, type Step } from './plan/plan';

export const isUndoable = (entry: Entry): boolean => entry.status === 'done' && !entry.plan.undoes;

export function lastUndoable(entries: Entry[]): Entry {
  const entry = entries.find(isUndoable);
  if (entry) return entry;
  throw badInput('There is no operation to undo.');
}

export async function planUndo(repository: Repository, entry: Entry): Promise<Plan> {
  const { git } = repository;
  const refuse = (why: string): BranchwiseError =>
    refusal(
      `“${entry.plan.title}” cannot be undone: ${why}.`,
      'Undo any later operation first, or revert the commits instead.',
    ).offering('showJournal');
  if (!isUndoable(entry)) throw badInput(`“${entry.plan.title}” is not an operation that can be undone.`);
  const plan: Plan = { title: `Undo “${entry.plan.title}”`, warnings: [], expect: {}, steps: [], undoes: entry.id };
  plan.restoresMessage = entry.plan.commitMessage;
  if (entry.plan.requests)
    plan.warnings.push('If you have opened a pull request, this closes it or takes its new commits out.');
  const refs = new Map<string, Oid | null>(await listRefs(git));
  const pushed = new Set<string>();
  for (const effect of entry.effects.toReversed()) {
    if (effect.kind === 'ref') {
      const now = refs.get(effect.ref) ?? null;
      const name = shortRef(effect.ref);
      if (now !== effect.to)
        throw refuse(now ? `${name} has moved since, to ${shortOid(now)}` : `${name} has been deleted since`);
      if (effect.from && !(await probeObjects(git, [effect.from]))[0])
        throw refuse(`git has since discarded the old commits of ${name}`);
      if (!(effect.ref in plan.expect)) plan.expect[effect.ref] = now;
      refs.set(effect.ref, effect.from);
      if (await wasPushed(repository, entry, effect)) pushed.add(name);
    } else if ('worktree' in effect && !existsSync(effect.worktree)) continue;
    else if (effect.kind === 'switch' && (await headOf(git.at(effect.worktree))) !== effect.to) continue;
    plan.steps.push(reverse(effect));
  }
  if (pushed.size) {
    plan.warnings.push(
      `The result has been pushed (${listed([...pushed])}). Undo changes only this clone, and others may have built on it. Reverting is safer.`,
    );
  }
  return plan;
}

async function wasPushed(
  { git }: Repository,
  entry: Entry,
  { ref, from, to }: Effect & { kind: 'ref' },
): Promise<boolean> {
  const isInPush = (step: Step, i: number): boolean =>
    step.kind === 'push' &&
    !step.reversible &&
    !entry.skipped.includes(i) &&
    step.updates.some((update) => update.to === ref);
  if (ref.startsWith(TAGS)) return entry.plan.steps.some(isInPush);
  // A branch that only caught up with its remote has nothing new to publish.
  const made = entry.plan.steps.some((step) => isBranchStep(step) && step.branch === shortRef(ref));
  const copied = entry.plan.steps.some((step) => step.kind === 'ref' && step.ref === ref && step.to === to);
  const isTakenBack = entry.effects.some((effect) => effect.kind === 'push' && effect.ref === ref);
  if (!to || !from || (made && copied) || isTakenBack) return false;
  const holders = await refsContaining(git, to, `refs/remotes/*/${shortRef(ref)}`);
  return holders.length > 0 && !(await isAncestor(git, to, from));
}
