import { posix } from 'node:path';
import { shortOid } from '../../git/refs';
import type { Plan, Step } from '../../operations/plan';
import { checkoutRemark, commandLine, describePlan, notesOn } from '../../operations/preview';
import { count } from '../../workflow/words';
import type { App } from '../app';
import { pickOne, prose, type Row } from '../common/pick';

const MOST_STEPS = 100;
const MOST_COMMITS = 4;
const MOST_CONFLICTS = 6;

function stepRows(plan: Plan, step: Step, number: number): Row<never>[] {
  const { commits = [], commitCount = 0, conflicts = [] } = step;
  const more = (total: number, shown: number): Row<never>[] =>
    total > shown ? [{ label: `and ${total - shown} more`, icon: 'blank' }] : [];
  return [
    { heading: `step ${number}` },
    {
      label: step.sentence,
      description: checkoutRemark(plan, step) && 'with a checkout',
      detail: step.commands.map(commandLine).join(' && '),
      icon: 'circle-large-outline',
    },
    ...commits
      .slice(0, MOST_COMMITS)
      .map(({ oid, subject }) => ({ label: subject, description: shortOid(oid), icon: 'git-commit' })),
    ...more(commitCount, MOST_COMMITS),
    ...conflicts.slice(0, MOST_CONFLICTS).map((path) => ({
      label: posix.basename(path),
      description: `will conflict${path.includes('/') ? `, in ${posix.dirname(path)}` : ''}`,
      icon: 'warning',
    })),
    ...more(conflicts.length, MOST_CONFLICTS),
  ];
}

/** Returns when the user agrees to the plan. */
export async function preview(app: App, plan: Plan): Promise<void> {
  const conflicts = new Set(plan.steps.flatMap((step) => step.conflicts ?? [])).size;
  const tried = plan.steps.some((step) => step.conflicts);
  const outlook = conflicts ? `${count(conflicts, 'file')} will conflict` : tried ? 'no conflicts expected' : undefined;
  const notes = notesOn(plan);
  const rows: Row<'run' | 'text'>[] = [
    { label: `Run ${count(plan.steps.length, 'step')}`, description: outlook, icon: 'play', value: 'run' },
    { label: 'Show the whole plan as text', icon: 'output', value: 'text' },
    ...(notes.length ? [{ heading: 'first, note' }, ...notes.flatMap((warning) => prose(warning, 'info'))] : []),
    ...plan.steps.slice(0, MOST_STEPS).flatMap((step, i) => stepRows(plan, step, i + 1)),
  ];
  let shown = rows;
  while (
    (await pickOne(plan.title, shown, 'Nothing has changed yet. Enter runs the steps; Escape cancels.')) === 'text'
  ) {
    await app.documents.show('Plan.txt', `${describePlan(plan)}\n`);
    // A short list leaves the text in view.
    shown = rows.slice(0, 1);
  }
}
