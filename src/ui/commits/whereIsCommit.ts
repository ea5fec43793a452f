import type { Oid } from '../../git/git';
import { readCommit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { locateCommit, type Place } from '../../placement/whereIsCommit';
import type { Snapshot } from '../../workflow/snapshot';
import { invoke, whileBusy } from '../common/messages';
import { pickOne, type Row } from '../common/pick';
import type { Session } from '../repositories/openRepository';

const ICONS: Record<Place['state'], string> = {
  has: 'pass-filled',
  copy: 'pass',
  'needs-merge': 'arrow-up',
  'needs-pick': 'arrow-down',
  'not-needed': 'circle-slash',
};

/** `first` makes rows to put above the answer, given the branches that have the commit. */
export async function showWhereabouts(
  session: Session,
  snapshot: Snapshot,
  oid: Oid,
  title?: string,
  first?: (holders: string[]) => Row<() => unknown>[],
): Promise<void> {
  const commit = await readCommit(session.git, oid);
  const { places, release } = await whileBusy('Looking through the branches', () => locateCommit(snapshot, commit));
  const repository = session.root;
  const holders = places.filter(({ copy }) => copy).map(({ branch }) => branch);
  const action = ({ state, branch, copy }: Place): (() => unknown) | undefined => {
    if (state === 'needs-pick') return invoke('pickDown', { repository, commit: oid, into: branch });
    return state === 'needs-merge'
      ? invoke('mergeUp', { repository, branch: holders[0], into: branch })
      : copy && invoke('openCommit', { repository, commit: copy.oid });
  };
  const rows: Row<() => unknown>[] = [
    ...(first?.(holders) ?? []),
    {
      label: commit.subject,
      description: `${shortOid(oid)}, ${commit.author}`,
      icon: 'git-commit',
      value: invoke('openCommit', { repository, commit: oid }),
    },
    { label: release ? `First released in ${release}` : 'Not in any release yet', icon: 'tag' },
    { heading: 'integration branches' },
    ...places.map((place) => ({
      label: place.branch,
      description: `${place.words}${place.release ? `, released in ${place.release}` : ''}`,
      icon: ICONS[place.state],
      value: action(place),
    })),
  ];
  await (
    await pickOne(
      title ?? `Where is ${shortOid(oid)}?`,
      rows,
      first ? undefined : 'Choose a branch that needs it to carry it there',
    )
  )();
}
