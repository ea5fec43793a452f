// What to know before a cherry-pick: whether the branch has it already, and what became of it at its source.
import type { Oid } from '../../git/git';
import { not, searchMessages, type Commit } from '../../git/log';
import { refsContaining, shortOid } from '../../git/refs';
import { findPresence, findRevert, type PresenceScope } from '../../placement/presence/findPresence';
import { describeCopy, describeLacking, type Presence } from '../../placement/presence/presence';
import { mentionsAmong } from '../../placement/presence/traces';
import { REVERT_WORDS } from '../../workflow/commits/reverts';
import { activeBranches, mainline } from '../../workflow/layout';
import type { PlanBuilder } from '../plan/planBuilder';

/** A branch seems to have a commit, but neither its files nor a copy's message prove it. */
export interface Likeness {
  commit: Commit;
  branch: string;
  /** The facts, as a sentence. */
  why: string;
  /** The commit of the branch that looks like a copy. */
  lookalike?: Oid;
}

export interface PickDestination {
  /** The integration branch. */
  branch: string;
  /** The branch that gets the commit: that one, or a pull request's in its place. */
  onto: string;
  /** What to call it when it has the commit already. */
  label?: string;
}

export interface PickChoices {
  /** Also pick what the branch has already. */
  anyway?: boolean;
  /** Says whether to pick the commit. Where nobody can be asked, it is picked, and the plan has the facts. */
  confirm?: (likeness: Likeness) => Promise<boolean>;
}

function describePresence(builder: PlanBuilder, id: string, branch: string, presence: Presence): string {
  const { state, copy, revert, isSure } = presence;
  const name = (other: Oid): string => (builder.isPlanned(other) ? 'an earlier step' : shortOid(other));
  const how = describeCopy(presence, name);
  if (state === 'there')
    return isSure ? `${id} is already there on ${branch}: ${how}.` : `${id} may be on ${branch} already: ${how}.`;
  if (state === 'partly') {
    const lacks = `${branch} lacks ${describeLacking(presence)}`;
    return copy
      ? `${id} is already partly there on ${branch}: ${how}. ${lacks}.`
      : `${id} is partly there, but ${lacks}.`;
  }
  if (revert) return `${branch} had ${id} before, and reverted it in ${name(revert.oid)}.`;
  return `${branch} had ${id} before, and a later commit has taken it out.`;
}

/** Asks about `onto` as the plan's earlier steps leave it. */
export async function shouldPick(
  builder: PlanBuilder,
  commit: Commit,
  { onto, branch, label = branch }: PickDestination,
  { anyway, confirm }: PickChoices,
  { id = shortOid(commit.oid), ...scope }: PresenceScope & { id?: string } = {},
): Promise<boolean> {
  const presence = await findPresence(builder.snapshot, builder.git, commit, (await builder.source(onto)).oid, scope);
  const { state, copy, isSure } = presence;
  if (state === 'absent') return true;
  const why = describePresence(builder, id, label, presence).replace(/^the /, 'The ');
  const isLikeness = !isSure && (state === 'there' || (state === 'partly' && !!copy));
  const lookalike = copy && !builder.isPlanned(copy.oid) ? copy.oid : undefined;
  const isWanted = anyway || (isLikeness ? ((await confirm?.({ commit, branch, why, lookalike })) ?? true) : !isSure);
  if (!isWanted) builder.plan.skipsPicks = true;
  const verdict = isWanted ? 'It is picked all the same.' : 'It is left out.';
  builder.warn(isLikeness || (isSure && isWanted) ? `${why} ${verdict}` : why);
  return isWanted;
}

/** `base` is an ancestor of several commits, which one search then serves. */
export async function warningsAboutSource(
  { snapshot, git }: PlanBuilder,
  commits: Commit[],
  base?: Oid,
): Promise<string[]> {
  const warnings: string[] = [];
  const tips = activeBranches(snapshot).map(({ tip }) => tip);
  const mentionsOf = base && mentionsAmong(await searchMessages(git, [...tips, not(base)], REVERT_WORDS));
  for (const commit of commits) {
    const id = shortOid(commit.oid);
    const holders = activeBranches(snapshot).filter(({ ancestry }) =>
      ancestry?.reaches(snapshot.graph.find(commit.oid)),
    );
    const source = holders.find((branch) => branch === mainline(snapshot)) ?? holders[0];
    const revert = source && (!mentionsOf || mentionsOf(commit).length) && (await findRevert(git, commit, source.tip));
    if (revert && !commits.some(({ oid }) => oid === revert.oid))
      warnings.push(`${id} was reverted on ${source.name}, in ${shortOid(revert.oid)}.`);
    if (!source && !(await refsContaining(git, commit.oid, 'refs/heads', 'refs/remotes')).length)
      warnings.push(`${id} is on no branch. It may have been amended or rebased since.`);
  }
  return warnings;
}
