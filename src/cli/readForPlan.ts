import { fetchFirst, isFetchDue } from '../operations/fetchFirst';
import { projectRemote } from '../operations/pushes/destination';
import { callersPart, type Layout } from '../workflow/layout';
import { usageError } from './arguments';
import { connectorFor } from './connection';
import { announce } from './terminal';

interface PlanFlags {
  branches?: string;
  'dry-run'?: boolean;
  'pull-request'?: boolean;
  open?: boolean;
  labelled?: boolean;
}

/** A pull request starts from the project's branches as they are now: the last one may just have been merged. */
export async function readForPlan<T extends Layout>(
  read: (branches?: string) => Promise<T>,
  flags: PlanFlags,
  namesRequests = false,
  fetches = flags['pull-request'] || flags.labelled,
): Promise<T> {
  const byRequest = flags['pull-request'];
  if (flags.open && !byRequest) throw usageError('--open goes with --pull-request.');
  const layout: T = { ...(await read(flags.branches)), isOffline: flags['dry-run'], opensRequests: flags.open };
  if (byRequest || namesRequests) layout.connector = await connectorFor(layout);
  const remote = fetches && projectRemote(layout);
  if (!remote || !(await isFetchDue(layout, remote))) return layout;
  announce(`Fetching ${remote}`);
  const fetchProblem = await fetchFirst(layout, remote, layout.repository.git);
  return { ...(await read(flags.branches)), ...callersPart(layout), fetchProblem };
}
