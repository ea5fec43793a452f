import { isKind, nothingToDo } from '../git/errors';
import { planBackport, type BackportRequest } from '../operations/backports/backport';
import { namesRequest } from '../operations/backports/findRequest';
import { commitsNamed, requireCommits, type Named } from '../operations/backports/ranges';
import { REQUEST_FORMS } from '../operations/backports/requestForm';
import { withChecks } from '../operations/plan/checks';
import type { Plan, RequestForm } from '../operations/plan/plan';
import type { Snapshot } from '../workflow/snapshot';
import { commaSeparated, parse, usageError, type Flags } from './arguments';
import { PICK_ANYWAY, withHints } from './hints';
import { EachBranch, reportTargets } from './keepGoing';
import { backportLabelled } from './labelled';
import { canAsk, checkIn, perform, says } from './perform';
import { readForPlan } from './readForPlan';
import { readSnapshot } from './repository';
import { progress, type ExitCode } from './terminal';

function formIn(word?: string): RequestForm | undefined {
  const form = REQUEST_FORMS.find((each) => each === word);
  if (word !== undefined && !form) throw usageError(`--as takes one of: ${REQUEST_FORMS.join(', ')}.`);
  return form;
}

function checkUsage(values: Flags<'pick-down'>, revs: string[], targets: string[]): void {
  if (!revs.length || !(targets.length || values.labelled))
    throw usageError('pick-down needs commits and --to BRANCH, or --labelled.');
  if (values.labelled && (targets.length || values.pause))
    throw usageError('--labelled takes the place of --to, and does not go with --pause.');
  if (values['request-per-change'] && !values['pull-request'])
    throw usageError('--request-per-change goes with --pull-request.');
  if (values['keep-going'] && (values.pause || !(values.yes || values['dry-run'])))
    throw usageError('--keep-going never waits, so it needs --yes or --dry-run, and does not go with --pause.');
}

export async function backport(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('pick-down', args);
  const targets = commaSeparated(values.to);
  checkUsage(values, positionals, targets);
  const [check, form] = [checkIn(values), formIn(values.as)];
  const snapshot = await readForPlan(readSnapshot, values, values.labelled || positionals.some(namesRequest));
  const options: Omit<BackportRequest, 'changes' | 'targets'> = {
    without: await requireCommits(snapshot, commaSeparated(values.without)),
    byRequest: values['pull-request'],
    requestPerChange: values['request-per-change'],
    form,
    signOff: values.signoff,
    anyway: values.anyway,
    moveEntries: values['move-entries'],
    confirm: canAsk(values) ? ({ why }) => says(`${why}\nPick it all the same? [y/N]`) : undefined,
    onChange: (label) => progress(`Trying ${label}`),
  };
  const make = async (known: Snapshot, { commits, leftOut }: Named, branches: string[]): Promise<Plan> => {
    const request = { ...options, changes: commits, leftOut, targets: branches };
    const plan = await planBackport(known, request).catch((error: unknown) => {
      throw isKind(error, 'nothing-to-do') ? nothingToDo(error.message, error.hint || PICK_ANYWAY) : error;
    });
    return withChecks(withHints(plan), check);
  };
  if (values.labelled)
    return backportLabelled(snapshot, positionals, values, (known, commits, branch) =>
      make(known, { commits, leftOut: [] }, [branch]),
    );
  const named = await commitsNamed(snapshot, positionals);
  if (!values['keep-going']) return perform(snapshot.repository, values, () => make(snapshot, named, targets));
  const each = await EachBranch.start(snapshot, values);
  return reportTargets(await each.perform(targets, (known, branch) => make(known, named, [branch])));
}
