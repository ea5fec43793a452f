// Runs one step of any kind. Each can be run again after a crash.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { BranchwiseError } from '../../git/errors';
import { readCommit } from '../../git/log';
import { isOid, listRefs, requireCommit } from '../../git/refs';
import { listRemote, push } from '../../git/remote';
import { NO_HOOKS } from '../../git/worktrees';
import type { FilesStep, LearnStep, PushStep, RefStep, RunStep, Step, SwitchStep } from '../plan';
import { runApply } from './apply';
import { shift, shiftIndex } from './carry';
import { movedError, type Outcome, type Run } from './run';
import { headOf, switchTo } from './visit';

export async function execute(run: Run, step: Step): Promise<Outcome> {
  if (step.kind === 'apply') return runApply(run, step);
  const runners = { ref: moveRef, switch: switchBranch, files: moveFiles, run: runCommand, push: pushRefs, learn };
  await (runners[step.kind] as (run: Run, step: Step) => Promise<void>)(run, step);
  return undefined;
}

async function moveRef(run: Run, step: RefStep): Promise<void> {
  const { ref } = step;
  const { expected, running } = run.entry;
  const now = await run.read(ref);
  const from = ref in expected ? expected[ref]! : now;
  const to = step.to && (isOid(step.to) ? step.to : await requireCommit(run.git, step.to));
  if (now !== from && now !== to) throw movedError(ref);
  // Someone else has done it, and has seen to the work tree.
  if (now === to && !running) return void (expected[ref] = to);
  run.begin({ [ref]: from });
  await run.land(ref, from, to, step);
}

async function switchBranch(run: Run, { worktree, to }: SwitchStep): Promise<void> {
  const git = run.git.at(worktree);
  const { entry } = run;
  const from = entry.running?.before.HEAD ?? (await headOf(git));
  run.begin({ HEAD: from });
  // It may still have that branch checked out.
  await run.scratch.remove();
  await switchTo(git, to);
  if (entry.visit?.path === worktree) entry.visit.returnTo = to;
  if (from !== to) entry.effects.push({ kind: 'switch', worktree, from, to });
}

async function moveFiles(run: Run, { worktree, from, to, indexOnly }: FilesStep): Promise<void> {
  run.begin();
  await (indexOnly ? shiftIndex : shift)(run.git.at(worktree), from, to);
  run.entry.effects.push({ kind: 'files', worktree, from, to, indexOnly });
}

/** Records how the watched refs differ from before the step. Returns whether they do. */
export async function recordWatched({ entry, git }: Run, { watch }: RunStep): Promise<boolean> {
  if (!watch || !entry.running) return false;
  const { before } = entry.running;
  const now = await listRefs(git, ...watch);
  const changed = [...new Set([...Object.keys(before), ...now.keys()])].filter((ref) => before[ref] !== now.get(ref));
  for (const ref of changed) {
    entry.expected[ref] = now.get(ref) ?? null;
    entry.effects.push({ kind: 'ref', ref, from: before[ref] ?? null, to: now.get(ref) ?? null });
  }
  entry.running = undefined;
  return changed.length > 0;
}

async function runCommand(run: Run, step: RunStep): Promise<void> {
  const { args, input, ok, output, watch } = step;
  const retry = !!run.entry.running;
  if (await recordWatched(run, step)) return;
  if (output && !retry && existsSync(output))
    throw new BranchwiseError('refused', `${output} already exists.`, 'Move it away, then continue.');
  run.begin(watch ? Object.fromEntries(await listRefs(run.git, ...watch)) : {});
  try {
    const { stdout } = await run.git.run(args, { plain: true, input, ok });
    if (!output) return;
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, stdout);
  } finally {
    await recordWatched(run, step);
  }
}

/** After a crash or a partial refusal, only the remote knows what arrived. */
export async function recordPushed(
  { entry, git }: Run,
  { remote, updates, reversible }: PushStep,
  known = false,
): Promise<void> {
  if (!reversible) return;
  const theirs = known ? undefined : await listRemote(git, remote);
  for (const { ref, to, lease } of updates) {
    const recorded = entry.effects.some((effect) => effect.kind === 'push' && effect.ref === ref);
    if (!recorded && (!theirs || (theirs.get(ref) ?? null) === to))
      entry.effects.push({ kind: 'push', remote, ref, from: lease ?? null, to });
  }
}

async function pushRefs(run: Run, step: PushStep): Promise<void> {
  const { entry, git } = run;
  const theirs = entry.running && (await listRemote(git, step.remote));
  const updates = step.updates.filter(({ ref, to }) => !theirs || (theirs.get(ref) ?? null) !== to);
  run.begin();
  try {
    if (updates.length && !(await push(git, step.remote, updates))) {
      entry.notes.push(`${step.remote} cannot take several refs as one, so they were pushed one after another.`);
    }
  } catch (error) {
    await recordPushed(run, step).catch(() => undefined);
    throw error;
  }
  await recordPushed(run, step, true);
}

async function learn(run: Run, { merges }: LearnStep): Promise<void> {
  const config = [...NO_HOOKS, '-c', 'rerere.enabled=true', '-c', 'rerere.autoUpdate=false'];
  for (const oid of merges) {
    const [ours, theirs] = (await readCommit(run.git, oid)).parents;
    const git = await run.scratch.at(ours!);
    await git.run([...config, 'merge', '--no-commit', '--no-ff', theirs!], { plain: true, ok: 'any' });
    await git.run(['read-tree', '--reset', '-u', oid], { plain: true });
    await git.run([...config, 'rerere']);
    await git.run([...config, 'reset', '--hard', '--quiet'], { plain: true });
  }
}
