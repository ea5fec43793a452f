import { cancelled } from '../../git/errors';
import { readConfig } from '../../git/config';
import { isBranchStep, type Plan } from '../../operations/plan/plan';
import { planFeatureRelease } from '../../operations/releases/featureRelease';
import { planMaintenanceRelease } from '../../operations/releases/patchRelease';
import { readRegrets, type Regret } from '../../operations/releases/readiness';
import { requireReleasable, type ReleaseOptions } from '../../operations/releases/release';
import { requireUnreleased } from '../../operations/releases/tag';
import { previousRelease, releaseKind, suggestVersion } from '../../operations/releases/versions';
import { count } from '../../util/words';
import { stableBranches } from '../../workflow/layout';
import { requireIntegrationBranch, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { invoke, whileBusy } from '../common/messages';
import { ask, pickOne, type PickItem } from '../common/questions';
import type { Invocation } from '../invocation';
import { proposeEitherWay } from '../pullRequests/delivery';
import { openRequests } from '../pullRequests/open';
import type { OpenRepository } from '../repositories/openRepository';
import { prepareShared } from './perform';
import { releaseAdjustments } from './releaseAdjustments';
import { editNotes } from './releaseNotes';

const REGRET_HEADINGS: Record<Regret['kind'], string> = {
  correction: 'corrections',
  'asked-for': 'asked for',
  'open-request': 'not merged yet',
  'in-older': 'on an older branch',
};

function chooseReleaseBranch(snapshot: Snapshot): Promise<string> {
  const choices = stableBranches(snapshot)
    .toReversed()
    .map((branch) => ({
      label: `${releaseKind(snapshot, branch) === 'feature' ? 'Feature' : 'Maintenance'} release from ${branch.name}`,
      description: suggestVersion(snapshot, branch, releaseKind(snapshot, branch)),
      icon: 'tag',
      value: branch.name,
    }));
  return pickOne('Release', choices);
}

function regretRow({ root }: OpenRepository, into: string, regret: Regret): PickItem<() => unknown> {
  const { what, why, commit, url, topic, from } = regret;
  const row = (verb: string, icon: string, value: () => unknown): PickItem<() => unknown> => ({
    label: `${verb} ${what}`,
    detail: why,
    icon,
    value,
  });
  if (commit) return row('Backport', 'arrow-down', invoke('pickDown', { repository: root, commit, into }));
  if (url) return row('Open', 'git-pull-request', () => openRequests([{ url }]));
  if (from) return row('Merge', 'arrow-up', invoke('mergeUp', { repository: root, branch: from, into }));
  return row('Merge', 'git-merge', invoke('mergeTopic', { repository: root, branch: topic, into }));
}

/** Comes back to the list after each remedy, until it is empty or the user goes on. Returns the latest snapshot. */
async function askIfReady(repo: OpenRepository, first: Snapshot, name: string): Promise<Snapshot> {
  for (let snapshot = first; ; snapshot = await prepareShared(repo)) {
    const branch = requireIntegrationBranch(snapshot, name);
    const regrets = await whileBusy('Looking for what the release lacks', () => readRegrets(snapshot, branch));
    if (!regrets.length) return snapshot;
    const groups = Object.entries(REGRET_HEADINGS).flatMap(([kind, heading]) => {
      const some = regrets.filter((regret) => regret.kind === kind);
      return some.length ? [{ heading }, ...some.map((regret) => regretRow(repo, name, regret))] : [];
    });
    const without = `without ${count(regrets.length, 'thing')} that may be missed`;
    const remedy = await pickOne<'release' | (() => unknown)>(`Is ${name} ready?`, [
      { label: 'Release it as it is', description: without, icon: 'tag', value: 'release' },
      ...groups,
    ]);
    if (remedy === 'release') return snapshot;
    await remedy();
    // A conflict comes first.
    if (repo.operation) throw cancelled();
  }
}

function askForTag(snapshot: Snapshot, branch: BranchStatus): Promise<string> {
  const previous = previousRelease(snapshot, branch)?.name;
  return ask(
    `Release from ${branch.name}`,
    `The tag${previous ? `. The last release here was ${previous}` : ''}`,
    suggestVersion(snapshot, branch, releaseKind(snapshot, branch)),
    { check: (tag) => requireUnreleased(snapshot, tag, branch.name) },
  );
}

export async function release({ app, repo, target }: Invocation): Promise<void> {
  const first = await prepareShared(repo);
  const chosen = requireIntegrationBranch(first, target.branch ?? (await chooseReleaseBranch(first)));
  const [name, kind] = [chosen.name, releaseKind(first, chosen)];
  await requireReleasable(first, chosen, kind);
  const snapshot = await askIfReady(repo, first, name);
  const branch = requireIntegrationBranch(snapshot, name);
  const options: ReleaseOptions = { branch: name, tag: await askForTag(snapshot, branch), push: !!branch.remote };
  const edit = async ({ release: notes }: Plan): Promise<boolean> => {
    const places = [...(notes?.notesGoTo ?? []), ...(options.draft ? ['the forge'] : [])];
    if (notes && places.length) options.notes = await editNotes(repo, options.tag, notes.draft, places);
    return places.length > 0;
  };
  let known = snapshot;
  const make = async (given: Snapshot, byRequest: boolean): Promise<Plan> => {
    // The preview can change the release tool.
    known = { ...given, config: await readConfig(repo.git) };
    return (kind === 'feature' ? planFeatureRelease : planMaintenanceRelease)(known, { ...options, byRequest });
  };
  const { steps, release: planned } = await whileBusy('Reading the last releases', () => make(snapshot, false));
  options.pause = planned?.lacksNotes;
  await proposeEitherWay(app, repo, snapshot, {
    branches: [name],
    // A tag alone needs no pull request.
    hasOneWay: !options.pause && !steps.some((step) => isBranchStep(step) || step.kind === 'check'),
    make,
    complete: edit,
    adjustments: (plan, remake) =>
      releaseAdjustments({ repo, snapshot: known, kind, plan, options, editNotes: () => edit(plan), remake }),
  });
}
