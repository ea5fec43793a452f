// Adds to a topic what others have pushed to it, so that the next push drops nothing of theirs.
import type { Oid } from '../../git/git';
import { isAncestor, isMerge, not, readCommits, type Commit } from '../../git/log';
import { HEADS, refsContaining, REMOTES, TAGS } from '../../git/refs';
import { required } from '../../util/required';
import type { Layout } from '../../workflow/layout';
import { addRebase } from '../plan/addCommits';
import { addMerge } from '../plan/addMerge';
import { addPick } from '../plan/addPick';
import type { PlanBuilder, Source } from '../plan/planBuilder';
import { describeForeign, foreignCommits } from './foreignCommits';

/** Returns those commits. `seen` are commits of the server that the user has agreed to replace. */
export async function bringIn(
  builder: PlanBuilder<Layout>,
  branch: string,
  server: Pick<Source, 'label' | 'oid'>,
  seen?: Oid[],
): Promise<Commit[]> {
  const { git, snapshot } = builder;
  const before = required(snapshot.refs.local.get(branch), `the local branch ${branch}`);
  const { commits, hasReplaced } = await foreignCommits(snapshot, branch, before, server.oid, seen);
  if (!commits.length) return [];
  builder.warn(`${describeForeign(server.label, commits)} Your ${branch} gets that work too.`);
  const { oid: tip } = await builder.source(branch);
  if (!hasReplaced && (await isAncestor(git, before, tip))) await joinServer(builder, branch, tip, server);
  else for (const commit of commits.filter((each) => !isMerge(each))) await addPick(builder, commit, branch);
  return commits;
}

async function joinServer(
  builder: PlanBuilder<Layout>,
  branch: string,
  tip: Oid,
  server: Pick<Source, 'label' | 'oid'>,
): Promise<void> {
  const { git } = builder;
  const unpushed = await readCommits(git, [tip, not(server.oid)], ['--reverse']);
  const [first] = unpushed;
  if (!first) return builder.move(`Fast-forward ${branch} to ${server.label}`, branch, server.oid);
  const holders = await refsContaining(git, first.oid, HEADS, REMOTES, TAGS);
  const isPrivate = holders.every((ref) => ref === HEADS + branch) && !unpushed.some(isMerge);
  if (isPrivate) await addRebase(builder, branch, server, server.oid, unpushed);
  else await addMerge(builder, remoteSource(server), branch);
}

export const remoteSource = ({ label, oid }: Pick<Source, 'label' | 'oid'>): Source => ({
  label,
  oid,
  rev: oid,
  message: `Merge remote-tracking branch '${label}'`,
});
