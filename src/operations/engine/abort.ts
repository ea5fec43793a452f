import { shortRef } from '../../git/refs';
import { abandonApply } from './apply';
import { execute, recordPushed, recordWatched } from './execute';
import { reverse } from './reverse';
import { Run } from './run';
import { endVisit, returnHome } from './visit';

/** Brings the record up to date with a step that was interrupted, without taking it any further than it must. */
export async function settleRunning(run: Run): Promise<void> {
  const { entry } = run;
  const step = entry.plan.steps[entry.next];
  if (!step || !entry.running) return;
  if (step.kind === 'apply') await abandonApply(run, step);
  else if (step.kind === 'run') await recordWatched(run, step);
  else if (step.kind === 'push') await recordPushed(run, step).catch(() => undefined);
  // The small steps are easier to finish and take back than to find half done.
  else await execute(run, step).catch(() => undefined);
  entry.running = undefined;
  run.save();
}

/** Takes back everything, newest first. It can be repeated after a crash or a refusal. */
export async function rollBack(run: Run): Promise<void> {
  const { entry } = run;
  await settleRunning(run);
  entry.status = 'aborting';
  run.save();
  const switched = entry.effects.find((effect) => effect.kind === 'switch');
  if (entry.visit?.returnTo && switched?.worktree === entry.visit.path) entry.visit.returnTo = switched.from;
  await returnHome(run);
  await takeBack(run, entry.visit?.effects ?? 0);
  await endVisit(run);
  await takeBack(run, 0);
}

async function takeBack(run: Run, keep: number): Promise<void> {
  const { entry } = run;
  while (entry.effects.length > keep) {
    const effect = entry.effects.at(-1)!;
    if (effect.kind === 'push')
      entry.notes.push(`${shortRef(effect.ref)} has been pushed to ${effect.remote}, and stays so.`);
    else if (effect.kind === 'ref' && ![effect.from, effect.to].includes(await run.read(effect.ref))) {
      entry.notes.push(`${shortRef(effect.ref)} has moved since, so it was left where it is.`);
    } else {
      // The effect itself stays on record until it is gone, so the reversing step needs no record of its own.
      const expected = effect.kind === 'ref' ? { [effect.ref]: effect.to } : {};
      const scratchEntry = {
        ...entry,
        expected,
        effects: [],
        absorb: undefined,
        visit: undefined,
        running: { before: {} },
      };
      await execute(new Run(run.repository, { save: () => undefined }, scratchEntry, {}), reverse(effect));
    }
    entry.effects.pop();
    run.save();
  }
}
