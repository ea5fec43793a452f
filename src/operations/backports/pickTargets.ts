// How a set of commits would fare on each maintained branch, for choosing among them.
import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { goOnWith } from '../../git/caught';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { parentOrEmpty } from '../../git/merger';
import { readChange } from '../../placement/change/change';
import { findPresence } from '../../placement/presence/findPresence';
import { describeCopy, describeLacking, type Presence } from '../../placement/presence/presence';
import { measureReach } from '../../placement/reach/reach';
import { required } from '../../util/required';
import { stableBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import { inOrder } from './backport';
import { tryPicks } from './tryPick';

export interface PickTarget {
  branch: string;
  state: 'clean' | 'conflicts' | 'needs more' | 'unsure' | 'already there' | 'partly there' | 'perhaps there';
  detail: string;
  /** Whether the commits should go there, judging by the code that the branch has. */
  suggested: boolean;
}

type Outlook = Pick<PickTarget, 'state' | 'detail'>;

/** For commits that the branch all has, or seems to have. */
function outlookOfPresent(presences: Presence[]): Outlook | undefined {
  if (!presences.every(({ state, copy }) => state === 'there' || (state === 'partly' && copy))) return undefined;
  const partial = presences.find(({ state }) => state === 'partly');
  if (partial) {
    const but = partial.copy?.how === 'contained' ? 'but has since lost' : 'without';
    return { state: 'partly there', detail: `${describeCopy(partial)}, ${but} ${describeLacking(partial)}` };
  }
  const unsure = presences.find(({ isSure }) => !isSure);
  if (unsure) return { state: 'perhaps there', detail: describeCopy(unsure) };
  return { state: 'already there', detail: describeCopy(required(presences[0], 'a commit to pick')) };
}

async function outlookOn(snapshot: Snapshot, git: Git, commits: Commit[], branch: BranchAt): Promise<Outlook> {
  const presences = new Map<Commit, Presence>();
  for (const commit of commits) presences.set(commit, await findPresence(snapshot, git, commit, branch.tip));
  const lacking = [...presences].flatMap(([commit, presence]) => (outlookOfPresent([presence]) ? [] : commit));
  const { state, text } = await tryPicks(snapshot, git, lacking, branch, 'faults');
  if (state === 'conflicts') return { state, detail: text.replace(/^conflicts /, '') };
  if (state === 'lacks' || state === 'breaks')
    return { state: state === 'lacks' ? 'needs more' : 'unsure', detail: `it ${text}` };
  if (state === 'driver') return { state: 'unsure', detail: text };
  return outlookOfPresent([...presences.values()]) ?? { state: 'clean', detail: '' };
}

export async function assessTargets(snapshot: Snapshot, oids: Oid[]): Promise<PickTarget[]> {
  const git = snapshot.repository.git.with({ online: true });
  const commits = await inOrder(git, oids);
  for (const commit of commits) requireParent(snapshot.repository, commit);
  const branches = stableBranches(snapshot);
  const first = required(commits[0], 'a commit to pick');
  const options = { partialClone: snapshot.config.partialClone, names: true };
  const reach = await readChange(git, { from: await parentOrEmpty(git, first), to: first.oid })
    .then((change) => measureReach(git, change, branches, options))
    .catch(goOnWith([]));
  const targets: PickTarget[] = [];
  for (const { name, tip } of branches) {
    const code = reach.find(({ branch }) => branch === name);
    const { state, detail } = await outlookOn(snapshot, git, commits, { name, tip });
    const seemsThere = state.endsWith('there');
    targets.push({
      branch: name,
      state,
      detail: [detail, seemsThere ? '' : code?.why].filter(Boolean).join('. '),
      suggested: code?.state === 'has' && !seemsThere && state !== 'needs more',
    });
  }
  // Where branches are merged upwards, the oldest passes the fix on to the others.
  const oldest = targets.find(({ suggested }) => suggested);
  return snapshot.flow === 'backport'
    ? targets
    : targets.map((target) => ({ ...target, suggested: target === oldest }));
}
