import * as vscode from 'vscode';
import type { Oid } from '../../git/git';
import { readCommit } from '../../git/log';
import { resolveRev, shortOid } from '../../git/refs';
import { branchesHolding } from '../../placement/home';
import { firstRelease } from '../../placement/origin';
import { locateCommit, type Place } from '../../placement/whereabouts';
import type { Snapshot } from '../../workflow/snapshot';
import { listed } from '../../workflow/words';
import { invoke, whileBusy } from '../common/messages';
import { pickOne, type Row } from '../common/pick';
import type { Hub } from '../repositories/hub';
import type { Session } from '../repositories/session';
import { belongsTo } from '../warning/messageDocuments';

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

/** Hovering over a commit id in a commit message tells where that commit is. */
export function commitHovers(hub: Hub): vscode.HoverProvider {
  return {
    async provideHover(document, position) {
      const range = document.getWordRangeAtPosition(position, /\b[0-9a-f]{7,64}\b/);
      const session = hub.sessions.find((each) => belongsTo(document, each)) ?? hub.current;
      const oid = range && session?.snapshot && (await resolveRev(session.git, `${document.getText(range)}^{commit}`));
      if (!oid) return undefined;
      const { git, snapshot } = session;
      const commit = await readCommit(git, oid);
      const [holders, release] = await Promise.all([branchesHolding(git, snapshot!, [commit]), firstRelease(git, oid)]);
      const where = `${holders.length ? `In ${listed(holders, 12)}` : 'In no maintained branch'}. ${release ? `First released in ${release}` : 'Not released yet'}.`;
      // In a code block, a subject cannot become a link.
      return new vscode.Hover(
        new vscode.MarkdownString().appendCodeblock(`${shortOid(oid)} ${commit.subject}\n${where}`, 'text'),
        range,
      );
    },
  };
}
