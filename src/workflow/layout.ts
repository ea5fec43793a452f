import { pick } from 'es-toolkit/object';
import type { Connector } from '../forge/connector';
import type { Config } from '../git/config';
import { badInput } from '../git/errors';
import type { Oid } from '../git/git';
import type { Refs } from '../git/refs';
import type { Repository } from '../git/repository';
import { listed } from '../util/words';
import type { Branch } from './branches/branches';
import { classify, isProductionName } from './branches/names';
import type { Release } from './branches/releases';
import type { Detected, DetectedBranch } from './detection/detect';
import type { TeamPolicy } from './policy/file';
import { isStable, type Policy } from './policy/policy';

export interface IntegrationBranch extends Branch, DetectedBranch {
  /** The later of its local and remote tips, and that commit's date. */
  latest: Oid;
  time: number;
}

/** The branches and how they relate, without the commit graph. Enough to judge a change. */
export interface Layout extends Omit<Detected, 'places' | 'mirrors'> {
  repository: Repository;
  refs: Refs;
  config: Config;
  /** The project's own remote first. */
  remotes: string[];
  branches: Map<string, Branch>;
  /** Oldest first. */
  integration: IntegrationBranch[];
  /** Second names for an integration branch, each with the first. */
  mirrors: Map<string, string>;
  defaultBranch?: string;
  releases: Release[];
  policy: Policy;
  team: TeamPolicy;
  /** Names that the policy lists and the repository lacks. */
  missing: string[];
  shallow: boolean;
  /** Set by a caller that tried to fetch first and could not. Every plan repeats it. */
  fetchProblem?: string;
  /** Set by a caller that wants plans made without asking any server. */
  isOffline?: boolean;
  /** Set by a caller that has a token for the forge, and may wait for it. */
  connector?: Connector;
  /** Set by a caller that wants a plan to open its pull requests. */
  opensRequests?: boolean;
}

/** What a caller has set, to carry over to a layout that is read later. */
export const callersPart = (
  layout: Layout,
): Pick<Layout, 'fetchProblem' | 'isOffline' | 'connector' | 'opensRequests'> =>
  pick(layout, ['fetchProblem', 'isOffline', 'connector', 'opensRequests']);

type HasBranches<B> = { integration: readonly B[] };

export const activeBranches = <B extends IntegrationBranch>({ integration }: HasBranches<B>): B[] =>
  integration.filter((branch) => !branch.retired);

export const stableBranches = <B extends IntegrationBranch>(layout: HasBranches<B>): B[] =>
  activeBranches(layout).filter(isStable);

export const integrationBranch = <B extends IntegrationBranch>(layout: HasBranches<B>, name?: string): B | undefined =>
  layout.integration.find((branch) => branch.name === name);

/** Where features go. */
export function mainline<B extends IntegrationBranch>(
  layout: HasBranches<B> & Pick<Layout, 'defaultBranch'>,
): B | undefined {
  const stable = stableBranches(layout);
  const mainlines = stable.filter(({ role }) => role === 'mainline');
  return mainlines.find(({ name }) => name === layout.defaultBranch) ?? mainlines[0] ?? stable.at(-1);
}

/** The branches that `name` reaches by merging upwards, oldest first. */
export function branchesAbove<B extends IntegrationBranch>(layout: HasBranches<B>, name: string): B[] {
  const reached = new Set([name]);
  for (const branch of layout.integration) {
    if (reached.has(branch.name)) branch.mergesInto.forEach((into) => reached.add(into));
  }
  return layout.integration.filter((branch) => branch.name !== name && reached.has(branch.name));
}

/** The active branches that are merged upwards into `name`, directly or not, oldest first. */
export const branchesMergedInto = <B extends IntegrationBranch>(layout: HasBranches<B>, name: string): B[] =>
  activeBranches(layout).filter((older) => branchesAbove(layout, older.name).some((above) => above.name === name));

/** The maintained branches that a fix on `name` could belong on, oldest first. */
export function branchesBelow<B extends IntegrationBranch>(
  layout: HasBranches<B> & Pick<Layout, 'flow'>,
  name: string,
): B[] {
  const at = layout.integration.findIndex((branch) => branch.name === name);
  const older = stableBranches({ integration: layout.integration.slice(0, Math.max(at, 0)) });
  if (layout.flow === 'backport') return older;
  const merged = branchesMergedInto(layout, name);
  return older.filter((branch) => merged.includes(branch));
}

/** Whether merging `source` into the older `target` is the workflow. A git-flow release stands between the two ends. */
export function isPromotion<B extends IntegrationBranch>(
  { integration }: HasBranches<B>,
  source: B,
  target: B,
): boolean {
  return integration.indexOf(source) <= integration.findIndex(({ name }) => name === target.promotedFrom);
}

/** "git-flow", "environments", or the flow. */
export function workflowName(layout: Layout): string {
  const promoted = activeBranches(layout).filter(({ promotedFrom }) => promotedFrom);
  const isEnvironment = ({ name }: IntegrationBranch): boolean =>
    isProductionName(name) || classify(name)?.kind === 'staging';
  if (promoted.some(isEnvironment)) return 'environments';
  const isGitFlow = promoted.some(
    ({ promotedFrom }) => integrationBranch(layout, promotedFrom)?.parsedName.kind === 'develop',
  );
  return isGitFlow ? 'git-flow' : `${layout.flow} flow`;
}

export function requireBranch(layout: Layout, name: string): Branch {
  const branch = layout.branches.get(name);
  if (branch) return branch;
  const known = activeBranches(layout).map((each) => each.name);
  throw badInput(`There is no branch "${name}".`, `The integration branches are ${listed(known, 9)}.`);
}
