// The fixes that the user has committed on too new a branch, while there is still time to move them.
import { describeCommits, listCommits, type Commit } from '../git/log';
import { readReflog } from '../git/reflog';
import { cached } from '../util/memoryCache';
import { integrationBranch, stableBranches } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { dismissedIds } from './audit/audit';
import { judgeCommit, type Checked } from './check';
import { readAnswers } from './habits/answers';
import { findPresence } from './presence/findPresence';
import { hasChange } from './presence/presence';

const MOVES_READ = 100;
const MOST_JUDGED = 10;
/** How git's reflog marks a commit that was made here, or made again by a rebase. */
const MADE_HERE = /^(commit( \(amend\))?|(pull|rebase)[^:]*\((pick|reword|squash|fixup|continue)\)):/;

export interface UnpushedFix extends Checked {
  /** The audit's id for the same thing, so that one dismissal serves both. */
  id: string;
  commit: Commit;
}

const idOf = (oid: string): string => `fix-on-newer-branch:${oid}`;

/** Newest first. */
export async function unpushedFixes(snapshot: Snapshot): Promise<UnpushedFix[]> {
  const { git } = snapshot.repository;
  if (!snapshot.refs.head.oid || stableBranches(snapshot).length < 2) return [];
  const dismissed = dismissedIds(snapshot);
  const made = (await readReflog(git, ['HEAD'], MOVES_READ)).filter(
    ({ action, oid }) => MADE_HERE.test(action) && !dismissed.includes(idOf(oid)),
  );
  if (!made.length) return [];
  const since = Math.min(...made.map(({ time }) => time));
  const options = ['--no-merges', `--max-age=${since - 1}`, '--not', '--remotes', '--tags', '--not'];
  const unpushed = await listCommits(git, [...snapshot.refs.local.values()], options);
  const oids = unpushed.filter((oid) => made.some((entry) => entry.oid === oid)).slice(0, MOST_JUDGED);
  const fixes: UnpushedFix[] = [];
  for (const commit of await describeCommits(git, oids)) {
    const checked = await cached(keyOf(snapshot, commit), () => judgeCommit(snapshot, commit));
    if (checked.verdict.belongsOn && !(await isDelivered(snapshot, commit, checked.verdict.belongsOn)))
      fixes.push({ ...checked, commit, id: idOf(commit.oid) });
  }
  return fixes;
}

function keyOf(snapshot: Snapshot, { oid }: Commit): string {
  const branches = snapshot.integration.map(({ name, tip, retired }) => [name, tip, retired]);
  const [lastAnswer] = readAnswers(snapshot.repository);
  return `unpushed ${JSON.stringify([snapshot.repository.root, oid, branches, snapshot.policy, lastAnswer])}`;
}

/** The change is on the branch, or on a recent topic for that branch, such as the one of a pull request. */
async function isDelivered(snapshot: Snapshot, commit: Commit, branch: string): Promise<boolean> {
  const topics = snapshot.topics.filter(({ local, base, time }) => local && base === branch && time >= commit.time);
  for (const tip of [integrationBranch(snapshot, branch)?.tip ?? [], topics.map((topic) => topic.tip)].flat())
    if (hasChange(await findPresence(snapshot, snapshot.repository.git, commit, tip))) return true;
  return false;
}
