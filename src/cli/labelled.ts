// pick-down --labelled: each merged request goes to the branches that its labels name.
import { explain, isKind } from '../git/errors';
import type { Oid } from '../git/git';
import type { TargetJson } from '../json/types';
import { keepComment } from '../operations/backports/comment';
import { labelledBranches, originalsNamed, requireLabelledBranch } from '../operations/backports/labelled';
import type { Plan } from '../operations/plan/plan';
import { required } from '../util/required';
import { listed } from '../util/words';
import type { LandedRequest } from '../workflow/requests/landed';
import type { Snapshot } from '../workflow/snapshot';
import type { Flags } from './arguments';
import { EachBranch, reportTargets } from './keepGoing';
import { print, warn, type ExitCode } from './terminal';

/** Returns whether the original now says how it went. */
async function tellOriginal(snapshot: Snapshot, original: LandedRequest, targets: TargetJson[]): Promise<boolean> {
  const outcomes = targets.map(({ branch, status, conflicts, requests }) => ({
    branch,
    status,
    paths: conflicts.map(({ path }) => path),
    number: requests[0]?.number,
  }));
  try {
    await keepComment(required(snapshot.connector, 'the connection'), original, outcomes);
    return true;
  } catch (error) {
    if (!isKind(error, 'forge-failed')) throw error;
    warn(`error: The comment on ${original.id} was not written: ${explain(error)}`);
    return false;
  }
}

export async function backportLabelled(
  snapshot: Snapshot,
  revs: string[],
  flags: Flags<'pick-down'>,
  make: (snapshot: Snapshot, changes: Oid[], branch: string) => Promise<Plan>,
): Promise<ExitCode> {
  const originals = await originalsNamed(snapshot, revs);
  const unlabelled = originals.filter((original) => !labelledBranches(snapshot, original).length);
  if (!originals.length) print('No merged pull request made that change, so there are no labels to follow.');
  if (unlabelled.length) print(`No label of ${listed(unlabelled.map(({ id }) => id))} names a branch to backport to.`);
  const each = await EachBranch.start(snapshot, flags);
  const all: TargetJson[] = [];
  let hasToldAll = true;
  for (const original of originals) {
    const branches = labelledBranches(snapshot, original);
    const targets = await each.perform(branches, async (known, branch) => {
      requireLabelledBranch(known, original, branch);
      return make(known, original.commits, branch);
    });
    all.push(...targets.map((target) => ({ ...target, original: original.number })));
    if (flags.open && !flags['dry-run'] && targets.length)
      hasToldAll = (await tellOriginal(snapshot, original, targets)) && hasToldAll;
  }
  const code = reportTargets(all);
  return hasToldAll ? code : 2;
}
