import { BranchwiseError, isKind } from '../git/errors';
import { planBackport, type BackportRequest } from '../operations/backports/backport';
import { commitsNamed, requireCommits } from '../operations/backports/ranges';
import { REQUEST_FORMS } from '../operations/backports/requestForm';
import { withChecks } from '../operations/plan/checks';
import type { Plan, RequestForm } from '../operations/plan/plan';
import type { Snapshot } from '../workflow/snapshot';
import { commaSeparated, parse, usageError } from './arguments';
import { PICK_ANYWAY, withHints } from './hints';
import { performEach } from './keepGoing';
import { canAsk, checkIn, perform, says } from './perform';
import { readForPlan, readSnapshot } from './repository';
import { progress, type ExitCode } from './terminal';

function formIn(word?: string): RequestForm | undefined {
  const form = REQUEST_FORMS.find((each) => each === word);
  if (word !== undefined && !form) throw usageError(`--as takes one of: ${REQUEST_FORMS.join(', ')}.`);
  return form;
}

export async function backport(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('pick-down', args);
  const targets = commaSeparated(values.to);
  if (!positionals.length || !targets.length) throw usageError('pick-down needs commits and --to BRANCH.');
  if (values['request-per-change'] && !values['pull-request'])
    throw usageError('--request-per-change goes with --pull-request.');
  if (values['keep-going'] && (values.pause || !(values.yes || values['dry-run'])))
    throw usageError('--keep-going never waits, so it needs --yes or --dry-run, and does not go with --pause.');
  const [check, form] = [checkIn(values), formIn(values.as)];
  const snapshot = await readForPlan(readSnapshot, values);
  const { commits, leftOut } = await commitsNamed(snapshot, positionals);
  const request: BackportRequest = {
    changes: commits,
    targets,
    without: await requireCommits(snapshot, commaSeparated(values.without)),
    byRequest: values['pull-request'],
    requestPerChange: values['request-per-change'],
    form,
    signOff: values.signoff,
    anyway: values.anyway,
    moveEntries: values['move-entries'],
    confirm: canAsk(values) ? ({ why }) => says(`${why}\nPick it all the same? [y/N]`) : undefined,
    onChange: (label) => progress(`Trying ${label}`),
    leftOut,
  };
  const make = async (known: Snapshot, branches: string[]): Promise<Plan> => {
    const plan = await planBackport(known, { ...request, targets: branches }).catch((error: unknown) => {
      throw isKind(error, 'nothing-to-do') ? new BranchwiseError(error.kind, error.message, PICK_ANYWAY) : error;
    });
    return withChecks(withHints(plan), check);
  };
  if (values['keep-going']) return performEach(snapshot, targets, values, (known, branch) => make(known, [branch]));
  return perform(snapshot.repository, values, () => make(snapshot, targets));
}
