import type { Oid } from '../../git/git';
import { readCommit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { locateCommit, type CommitLocation } from '../../placement/whereIsCommit';
import { pickedFrom } from '../../workflow/copies/claims';
import type { Snapshot } from '../../workflow/snapshot';
import { chooseCommit } from '../common/choose';
import { invoke, whileBusy } from '../common/messages';
import { pickOne, type PickItem } from '../common/questions';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';

const ICONS: Record<CommitLocation['state'], string> = {
  has: 'pass-filled',
  copy: 'pass',
  'needs-merge': 'arrow-up',
  'needs-pick': 'arrow-down',
  'not-needed': 'circle-slash',
};

async function showCommitLocations(repo: OpenRepository, snapshot: Snapshot, oid: Oid): Promise<void> {
  const commit = await readCommit(repo.git, oid);
  const { locations, released } = await whileBusy('Looking through the branches', () => locateCommit(snapshot, commit));
  const repository = repo.root;
  const holders = locations.filter(({ state }) => state === 'has' || state === 'copy').map(({ branch }) => branch);
  const action = ({ state, branch, copy }: CommitLocation): (() => unknown) | undefined => {
    if (state === 'needs-pick') return invoke('pickDown', { repository, commit: oid, into: branch });
    return state === 'needs-merge'
      ? invoke('mergeUp', { repository, branch: holders[0], into: branch })
      : copy && invoke('openCommit', { repository, commit: copy.oid });
  };
  const picks = locations.flatMap(({ state, copy }) => (state === 'copy' && copy ? copy.oid : []));
  const copies = pickedFrom(commit).length ? [oid] : [...new Set(picks)];
  const rows: PickItem<() => unknown>[] = [
    {
      label: commit.subject,
      description: `${shortOid(oid)}, ${commit.author}`,
      icon: 'git-commit',
      value: invoke('openCommit', { repository, commit: oid }),
    },
    { label: released, icon: 'tag' },
    ...copies.map((copy) => ({
      label: `Compare ${shortOid(copy)} with Original`,
      icon: 'diff',
      value: invoke('compareWithOriginal', { repository, commit: copy }),
    })),
    { heading: 'integration branches' },
    ...locations.map((location) => ({
      label: location.branch,
      description: `${location.words}${location.release ? `, released in ${location.release}` : ''}`,
      icon: ICONS[location.state],
      value: action(location),
    })),
  ];
  const chosen = await pickOne(
    `Where is ${shortOid(oid)}?`,
    rows,
    'Choose a branch that needs it to merge or backport it there',
  );
  await chosen();
}

export async function whereIsCommit({ repo, target }: Invocation): Promise<void> {
  const snapshot = await repo.fresh();
  const oid = await chooseCommit(snapshot, 'Look for which commit?', target.commit);
  await showCommitLocations(repo, snapshot, oid);
}
