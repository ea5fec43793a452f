// merge-up and undo.
import { requireCommit } from '../git/refs';
import { planMergeUp } from '../operations/mergeUp/mergeUp';
import { withMessages } from '../operations/mergeUp/review';
import { withChecks } from '../operations/plan/checks';
import { planMergeUpRequest } from '../operations/pullRequests/mergeUp';
import { lastUndoable, planUndo } from '../operations/undo';
import { commaSeparated, parse } from './arguments';
import { withHints } from './hints';
import { checkIn, perform } from './perform';
import { readForPlan } from './readForPlan';
import { open, readLayout } from './repository';
import { ask, type ExitCode } from './terminal';

/** The answer replaces the first line, and the rest stays. */
async function askForSubject(message: string): Promise<string> {
  const [subject, ...rest] = message.split('\n');
  return [(await ask(`Message [${subject}]:`)) || subject, ...rest].join('\n');
}

export async function mergeUp(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('merge-up', args);
  const check = checkIn(values);
  const layout = await readForPlan(readLayout, values);
  const ours = await Promise.all(commaSeparated(values.ours).map((rev) => requireCommit(layout.repository.git, rev)));
  const make = values['pull-request'] ? planMergeUpRequest : planMergeUp;
  return perform(layout.repository, values, async () => {
    let plan = await make(layout, {
      from: values.from ?? positionals[0],
      to: values.to,
      ours,
      withReverts: values['with-reverts'],
      moveEntries: values['move-entries'],
    });
    if (values.edit) plan = await withMessages(plan, (_step, usual) => askForSubject(usual));
    return withChecks(withHints(plan), check);
  });
}

export async function undo(args: string[]): Promise<ExitCode> {
  const { values } = parse('undo', args);
  const repository = await open();
  return perform(repository, values, (runner) => planUndo(repository, lastUndoable(runner.journal.entries())));
}
