import { messageOf, not, readCommits, type Commit } from '../git/log';
import { bareSubject, pickedFrom } from '../workflow/evidence';
import { findCopy } from '../workflow/equivalence';
import { mainline } from '../workflow/layout';
import type { Lane, Snapshot } from '../workflow/snapshot';
import { readChange } from './change';
import { examine } from './examine';
import { judgeIntent } from './intent';
import { judge } from './judge';

const MOST_READ = 500;
const MOST_EXAMINED = 60;

/** The mainline's recent fixes whose code `branch` has, and which it has not been given. */
export async function fixesNotPicked(snapshot: Snapshot, branch: Lane): Promise<Commit[]> {
  const { git } = snapshot.repository;
  const source = mainline(snapshot);
  if (!source || source === branch) return [];
  const [ahead, own] = await Promise.all([
    readCommits(git, [source.tip, not(branch.tip)], [`--max-count=${MOST_READ}`]),
    readCommits(git, [branch.tip, not(source.tip)], [`--max-count=${MOST_READ}`]),
  ]);
  const subjects = new Set(own.map(({ subject }) => bareSubject(subject)));
  const picked = own.flatMap(pickedFrom);
  const isPicked = (oid: string): boolean => picked.some((id) => oid.startsWith(id));
  // Picking a merge brings the whole topic.
  const covered = ({ oid }: Commit): boolean => {
    const entry = source.ancestry!.entry(snapshot.graph.find(oid));
    return isPicked(oid) || (entry >= 0 && isPicked(snapshot.graph.oid(entry)));
  };
  const likely = ahead.filter(
    (commit) =>
      commit.parents.length === 1 &&
      !covered(commit) &&
      !subjects.has(bareSubject(commit.subject)) &&
      judgeIntent(messageOf(commit), new Map(), '', snapshot.policy).kind === 'fix',
  );
  const found: Commit[] = [];
  for (const commit of likely.slice(0, MOST_EXAMINED)) {
    const change = readChange(git, { from: commit.parents[0]!, to: commit.oid });
    const examined = await examine(git, snapshot, change, {
      at: commit.oid,
      home: { branch: source.name, forked: false },
    });
    const { intent, branches } = judge(snapshot, examined, messageOf(commit));
    if (intent.kind === 'fix' && branches.includes(branch.name) && !(await findCopy(git, commit, branch.tip)))
      found.push(commit);
  }
  return found;
}
