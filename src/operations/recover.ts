import type { Oid } from '../git/git';
import { describeCommits, listCommits, not, type Commit } from '../git/log';
import { isStandIn, unreachableCommits } from '../git/objects';
import { readReflog } from '../git/reflog';
import { HEADS, listRefs, shortOid, shortRef } from '../git/refs';
import type { Snapshot } from '../workflow/snapshot';
import { summarise } from './plan/onBranch';
import type { Plan } from './plan/plan';
import { PlanBuilder } from './plan/planBuilder';
import { runStep } from './plan/steps';

export interface Lost {
  commit: Commit;
  kind: 'deleted' | 'rewound' | 'stash' | 'dangling';
  /** The branch that it was the tip of. */
  branch?: string;
}

const MOST_ENTRIES = 5000;

/** What the reflogs say about former branch tips. */
async function formerTips({ repository: { git }, refs }: Snapshot): Promise<Map<Oid, Omit<Lost, 'commit'>>> {
  const tips = new Map<Oid, Omit<Lost, 'commit'>>();
  for (const { oid, ref } of refs.local.size ? await readReflog(git, ['--branches'], MOST_ENTRIES) : []) {
    if (!tips.has(oid)) tips.set(oid, { kind: 'rewound', branch: shortRef(ref) });
  }
  // A deleted branch takes its reflog along, but HEAD's still shows where it was left.
  const moves = await readReflog(git, ['HEAD'], MOST_ENTRIES);
  const named = new Set<string>();
  moves.forEach(({ action }, i) => {
    const branch = /^checkout: moving from (\S+) to /.exec(action)?.[1];
    const left = moves[i + 1]?.oid;
    if (!branch || !left || refs.local.has(branch) || named.has(branch) || left.startsWith(branch)) return;
    named.add(branch);
    tips.set(left, { kind: 'deleted', branch });
  });
  return tips;
}

/** Commits that no branch, tag or stash holds any more, newest first. Of each lost line, only the tip is listed. */
export async function findLost(snapshot: Snapshot, signal?: AbortSignal): Promise<Lost[]> {
  const git = snapshot.repository.git.with({ signal });
  const tips = await formerTips(snapshot);
  const kept = [...(await listRefs(git, 'refs/branchwise/keep/')).values()];
  const stashes = (await readReflog(git, ['refs/stash'], MOST_ENTRIES)).map(({ oid }) => oid);
  const held = [
    ...(await listRefs(git, HEADS, 'refs/remotes/', 'refs/tags/', 'refs/notes/')).values(),
    ...stashes,
    snapshot.refs.head.oid ?? [],
  ].flat();
  const loose = await listCommits(
    git,
    [...tips.keys(), ...kept, ...(await unreachableCommits(git)), ...held.map(not)],
    ['--ignore-missing'],
  );
  const commits = (await describeCommits(git, loose)).filter((commit) => !isStandIn(commit));
  const parents = new Set(commits.flatMap((commit) => commit.parents));
  const indexes = new Set(commits.filter(({ subject }) => subject.startsWith('index on ')).map(({ oid }) => oid));
  const isStash = (commit: Commit): boolean => indexes.has(commit.parents[1] ?? '');
  return commits
    .filter(({ oid }) => !parents.has(oid) || tips.get(oid)?.kind === 'deleted')
    .map((commit): Lost => ({ commit, kind: isStash(commit) ? 'stash' : 'dangling', ...tips.get(commit.oid) }))
    .sort((a, b) => b.commit.time - a.commit.time);
}

export async function planRestore(snapshot: Snapshot, oid: Oid, name: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Restore ${shortOid(oid)} as ${name}`);
  await builder.create(name, { label: shortOid(oid), oid });
  const lostCommits = await summarise(builder, [oid, ...[...snapshot.refs.local.values()].map(not)]);
  builder.plan.steps = builder.plan.steps.map((step) => ({ ...step, ...lostCommits }));
  return builder.finish();
}

/** A stash is no commit for a branch: its parents hold the index and the untracked files. */
export function planRestoreStash({ oid, subject }: Commit): Plan {
  const step = runStep(`Put “${subject}” back among the stashes`, ['stash', 'store', `--message=${subject}`, oid]);
  return { title: `Restore the stash ${shortOid(oid)}`, warnings: [], expect: {}, steps: [step] };
}
