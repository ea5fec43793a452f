// How a set of commits would fare on each maintained branch, for choosing among them.
import type { BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { goOnWith } from '../../git/caught';
import type { Git, Oid } from '../../git/git';
import { messageOf, type Commit } from '../../git/log';
import { mergerFor } from '../../git/merger';
import { standInCommit } from '../../git/objects';
import { readChange } from '../../placement/change/change';
import { findPresence } from '../../placement/presence/findPresence';
import { describeCopy, describeLacking, type Presence } from '../../placement/presence/presence';
import { describeLack } from '../../placement/reach/lacking';
import { measureReach } from '../../placement/reach/reach';
import { required } from '../../util/required';
import { listed } from '../../util/words';
import { stableBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import { describeBreak } from '../plan/breakages';
import { describeDriven } from '../plan/preview';
import { inOrder } from './backport';
import { faultsOf, type Faults } from './prerequisites';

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

async function tryInTurn(snapshot: Snapshot, git: Git, commits: Commit[], branch: BranchAt): Promise<Outlook> {
  const merger = mergerFor({ ...snapshot, git });
  const presences: Presence[] = [];
  const conflicts = new Set<string>();
  const faults: Faults[] = [];
  let [tip, doubt] = [branch.tip, ''];
  for (const commit of commits) {
    const presence = await findPresence(snapshot, git, commit, tip);
    presences.push(presence);
    if (outlookOfPresent([presence])) continue;
    const trial = await merger.pick(commit, tip);
    trial.conflicts.forEach((path) => conflicts.add(path));
    if (trial.driven[0]) doubt = `${trial.driven[0].path}: ${describeDriven(trial.driven[0])}`;
    if (!trial.conflicts.length)
      faults.push(await faultsOf(git, { ...trial, commit, target: { ...branch, tip }, proposals: [] }));
    tip = await standInCommit(git, trial.tree, [tip], messageOf(commit));
  }
  if (conflicts.size) return { state: 'conflicts', detail: `in ${listed([...conflicts], 3)}` };
  const [lacking, [broken]] = [faults.flatMap((each) => each.lacking), faults.flatMap((each) => each.breaks)];
  if (lacking.length) return { state: 'needs more', detail: `it lacks ${listed(lacking.map(describeLack), 3)}` };
  if (broken) return { state: 'unsure', detail: `it ${describeBreak(broken)}` };
  return outlookOfPresent(presences) ?? { state: doubt ? 'unsure' : 'clean', detail: doubt };
}

export async function assessTargets(snapshot: Snapshot, oids: Oid[]): Promise<PickTarget[]> {
  const git = snapshot.repository.git.with({ online: true });
  const commits = await inOrder(git, oids);
  for (const commit of commits) requireParent(snapshot.repository, commit);
  const branches = stableBranches(snapshot);
  const first = required(commits[0], 'a commit to pick');
  const change =
    first.parents[0] && (await readChange(git, { from: first.parents[0], to: first.oid }).catch(goOnWith(undefined)));
  const reach = change
    ? await measureReach(git, change, branches, { partialClone: snapshot.config.partialClone, names: true }).catch(
        goOnWith([]),
      )
    : [];
  const targets: PickTarget[] = [];
  for (const { name, tip } of branches) {
    const code = reach.find(({ branch }) => branch === name);
    const { state, detail } = await tryInTurn(snapshot, git, commits, { name, tip });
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
