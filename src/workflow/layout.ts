import { readConfig, type Config } from '../git/config';
import { BranchwiseError } from '../git/errors';
import type { Git } from '../git/git';
import { readRefs, type Refs } from '../git/refs';
import type { Repository } from '../git/repository';
import { isShallow } from '../git/state';
import { collectBranches, declaredDefault, rankRemotes, tipsOf, type Branch } from './branches';
import { findCandidates, guessDefault } from './candidates';
import { detect, type Detected, type IntegrationBranch } from './detect';
import { RecentHistory } from './history';
import { classify, ownReleases, parseRelease, type Release } from './names';
import { isStable, type Policy } from './policy';
import { committedPolicy, teamPolicy, type TeamPolicy } from './policyFile';
import { DAY, listed } from './words';

/** The branches and how they relate, without the commit graph. Enough to judge a change. */
export interface Layout extends Detected {
  repository: Repository;
  refs: Refs;
  config: Config;
  /** The project's own remote first. */
  remotes: string[];
  branches: Map<string, Branch>;
  mirrors: Map<string, string>;
  defaultBranch?: string;
  releases: Release[];
  policy: Policy;
  team: TeamPolicy;
  /** Names that the policy lists and the repository lacks. */
  missing: string[];
  shallow: boolean;
}

/** Reads one repository's layout, keeping what earlier reads found out about commits. */
export class LayoutReader {
  readonly history = new RecentHistory();
  private committed?: { key: string; bytes?: Buffer };
  private readonly releases = new Map<string, Release | undefined>();

  constructor(readonly repository: Repository) {}

  /** With `allTips`, the dates of topics are read in the same pass. */
  async read(personal: Policy = {}, git: Git = this.repository.git, allTips = false): Promise<Layout> {
    const { repository, history } = this;
    const [refs, config] = await Promise.all([readRefs(git), readConfig(git)]);
    let remotes = rankRemotes(refs, config, personal.remote);
    let branches = collectBranches(refs, remotes);
    const declared = declaredDefault(refs, remotes);
    let defaultBranch = guessDefault(branches, declared, refs.head.branch);
    const releases = ownReleases([...refs.tags.keys()].flatMap((tag) => this.release(tag) ?? []));
    const tipsToDate = (policy: Policy): string[] => {
      const wanted = allTips ? [...branches.values()] : candidatesUnder(policy).list.map(({ branch }) => branch);
      return wanted.flatMap(tipsOf);
    };
    const candidatesUnder = (policy: Policy): ReturnType<typeof findCandidates> =>
      findCandidates(branches, policy, releases, defaultBranch, remotes[0]);

    await Promise.all([
      this.committedPolicy(git, branches.get(defaultBranch!)),
      history.loadTimes(git, tipsToDate(personal)),
    ]);
    if (!declared) defaultBranch = guessDefault(this.withoutAbandoned(branches), undefined, refs.head.branch);
    const bytes = await this.committedPolicy(git, branches.get(defaultBranch!));
    const team = teamPolicy(repository, bytes, defaultBranch, refs.head.branch);
    const policy = { ...team.policy, ...personal };
    if (team.text) {
      remotes = rankRemotes(refs, config, policy.remote);
      branches = collectBranches(refs, remotes);
      await history.loadTimes(git, tipsToDate(policy));
    }

    const { list, mirrors } = candidatesUnder(policy);
    const latest = list.map(({ branch }) =>
      tipsOf(branch).reduce((a, b) => (history.timeOf(b) > history.timeOf(a) ? b : a)),
    );
    list.forEach((each, i) => (each.time = history.timeOf(latest[i]!)));
    await history.load(git, latest, Math.max(0, ...list.map(({ time }) => time)));
    list.forEach((each, i) => (each.chain = history.chain(latest[i]!)));

    const missing = (policy.branches ?? []).map(({ name }) => name).filter((name) => !branches.has(name));
    const shallow = isShallow(repository.commonDir);
    const facts = { repository, refs, config, remotes, branches, mirrors, defaultBranch, releases, missing, shallow };
    return { ...facts, policy, team, ...detect(list, policy, releases, defaultBranch) };
  }

  /** A `master` that the project left behind for version lines is not its default branch. */
  private withoutAbandoned(branches: Map<string, Branch>): Map<string, Branch> {
    const time = (branch: Branch): number => Math.max(...tipsOf(branch).map((tip) => this.history.timeOf(tip)));
    const lines = [...branches.values()].filter(({ name }) => classify(name)?.kind === 'line').map(time);
    const isAbandoned = (branch: Branch): boolean =>
      !!classify(branch.name) && lines.filter((line) => line - time(branch) > 365 * DAY).length > 1;
    return new Map([...branches].filter(([, branch]) => !isAbandoned(branch)));
  }

  private release(tag: string): Release | undefined {
    if (!this.releases.has(tag)) this.releases.set(tag, parseRelease(tag));
    return this.releases.get(tag);
  }

  private async committedPolicy(git: Git, branch?: Branch): Promise<Buffer | undefined> {
    if (!branch) return undefined;
    const key = tipsOf(branch).join();
    if (this.committed?.key !== key) this.committed = { key, bytes: await committedPolicy(git, branch) };
    return this.committed.bytes;
  }
}

type Lanes<B> = { integration: readonly B[] };

export const activeBranches = <B extends IntegrationBranch>({ integration }: Lanes<B>): B[] =>
  integration.filter((branch) => !branch.retired);

export const stableBranches = <B extends IntegrationBranch>(layout: Lanes<B>): B[] =>
  activeBranches(layout).filter(isStable);

export const integrationBranch = <B extends IntegrationBranch>(layout: Lanes<B>, name?: string): B | undefined =>
  layout.integration.find((branch) => branch.name === name);

/** Where features go. */
export function mainline<B extends IntegrationBranch>(layout: Lanes<B>): B | undefined {
  const stable = stableBranches(layout);
  return stable.find((branch) => branch.role === 'mainline') ?? stable.at(-1);
}

/** The branches that `name` reaches by merging upwards, oldest first. */
export function branchesAbove<B extends IntegrationBranch>(layout: Lanes<B>, name: string): B[] {
  const reached = new Set([name]);
  for (const branch of layout.integration) {
    if (reached.has(branch.name)) branch.mergesInto.forEach((into) => reached.add(into));
  }
  return layout.integration.filter((branch) => branch.name !== name && reached.has(branch.name));
}

/** The maintained branches that a fix on `name` could belong on, oldest first. */
export function branchesBelow<B extends IntegrationBranch>(layout: Lanes<B> & Pick<Layout, 'flow'>, name: string): B[] {
  const at = layout.integration.findIndex((branch) => branch.name === name);
  return stableBranches({ integration: layout.integration.slice(0, Math.max(at, 0)) }).filter(
    (older) => layout.flow === 'backport' || branchesAbove(layout, older.name).some((above) => above.name === name),
  );
}

export function requireBranch(layout: Layout, name: string): Branch {
  const branch = layout.branches.get(name);
  if (branch) return branch;
  const known = activeBranches(layout).map((each) => each.name);
  throw new BranchwiseError(
    'bad-input',
    `There is no branch "${name}".`,
    `The integration branches are ${listed(known, 9)}.`,
  );
}
