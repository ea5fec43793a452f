import { readConfig, type Config } from '../git/config';
import { BranchwiseError, isKind } from '../git/errors';
import type { Git, Oid } from '../git/git';
import { movedByBranchwise, readRefs, type Refs } from '../git/refs';
import type { Repository } from '../git/repository';
import { isShallow } from '../git/state';
import { collectBranches, declaredDefault, findBranch, rankRemotes, tipsOf, type Branch } from './branches';
import { findCandidates, guessDefault, type Candidates } from './candidates';
import { detect, withChains, type Detected, type IntegrationBranch } from './detect';
import { GLANCE, RecentHistory, STUDY } from './history';
import { classify, ownReleases, parseRelease, type Release } from './names';
import { Pacer } from './pacer';
import { isStable, type Policy } from './policy';
import { policyObjects, teamPolicy, type TeamPolicy } from './policyFile';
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
  private releases?: { key: string; list: Release[] };

  constructor(readonly repository: Repository) {}

  /** With `full`, it also dates the topics and reads all recent history. The layout comes out the same. */
  async read(personal: Policy = {}, git: Git = this.repository.git, full = false): Promise<Layout> {
    const { repository, history } = this;
    const [refs, config] = await Promise.all([readRefs(git, repository), readConfig(git)]);
    const pacer = new Pacer();
    await pacer.pause(true);
    const releases = this.releasesAmong(refs.tags);
    await pacer.pause();
    const survey = (policy: Policy): Pick<Layout, 'remotes' | 'branches' | 'defaultBranch'> & Candidates => {
      const remotes = rankRemotes(refs, config, policy.remote);
      const branches = collectBranches(refs, remotes);
      const declared = declaredDefault(refs, remotes);
      const defaultBranch = guessDefault(
        declared ? branches : this.withoutAbandoned(branches),
        declared,
        refs.head.branch,
      );
      return {
        remotes,
        branches,
        defaultBranch,
        ...findCandidates(branches, policy, releases, defaultBranch, remotes[0]),
      };
    };
    const readTeam = async ({ branches, list, defaultBranch }: ReturnType<typeof survey>): Promise<TeamPolicy> => {
      const tips = (full ? [...branches.values()] : list.map(({ branch }) => branch)).flatMap(tipsOf);
      const bytes = await this.datesAndPolicy(git, tips, policyObjects(branches.get(defaultBranch!)));
      return teamPolicy(repository, bytes, defaultBranch, refs.head.branch);
    };

    // The dates may show that another branch is the default, and its policy may name other branches.
    let found = survey(personal);
    await pacer.pause();
    let team = await readTeam(found);
    await pacer.pause();
    if (!this.withoutAbandoned(found.branches).has(found.defaultBranch!))
      team = await readTeam((found = survey(personal)));
    const policy = { ...team.policy, ...personal };
    if (team.text) await readTeam((found = survey(policy)));

    const { list, mirrors, remotes, branches, defaultBranch } = found;
    const latest = list.map(({ branch }) =>
      tipsOf(branch).reduce((a, b) => (history.timeOf(b) > history.timeOf(a) ? b : a)),
    );
    const local = list.filter(({ branch }) => branch.local).map(({ name }) => name);
    const isOwnMove = await movedByBranchwise(git, repository.commonDir, local);
    list.forEach((each, i) =>
      Object.assign(each, {
        time: history.timeOf(latest[i]!),
        isOwnWork: (oid: Oid) => isOwnMove(each.name, oid),
        debut: refs.tags.get(each.debutTag!),
      }),
    );
    const detectWithin = async (depth: number): Promise<Detected & { complete: boolean }> => {
      await history.load(git, latest, Math.max(0, ...list.map(({ time }) => time)), full ? STUDY : depth);
      await pacer.pause();
      const { chains, complete } = history.chains(latest, depth);
      await pacer.pause();
      return {
        ...detect(
          list.map((each, i) => ({ ...each, chain: chains[i]! })),
          policy,
          releases,
          defaultBranch,
        ),
        complete,
      };
    };
    let detected = await detectWithin(GLANCE);
    await pacer.pause();
    if (!detected.settled && !detected.complete) detected = await detectWithin(STUDY);
    else if (full && !detected.complete)
      detected = { ...detected, ...withChains(detected, list, history.chains(latest, STUDY).chains) };

    const missing = (policy.branches ?? []).map(({ name }) => name).filter((name) => !findBranch(branches, name));
    const shallow = isShallow(repository.commonDir);
    const facts = { repository, refs, config, remotes, branches, mirrors, defaultBranch, releases, missing, shallow };
    return { ...facts, policy, team, ...detected };
  }

  /** A `master` that the project left behind for version lines is not its default branch. */
  private withoutAbandoned(branches: Map<string, Branch>): Map<string, Branch> {
    const time = (branch: Branch): number => Math.max(...tipsOf(branch).map((tip) => this.history.timeOf(tip)));
    const named = [...branches.values()].filter(({ name }) => classify(name));
    const lines = named.filter(({ name }) => classify(name)!.kind === 'line').map(time);
    const isAbandoned = (branch: Branch): boolean =>
      time(branch) > 0 && lines.filter((line) => line - time(branch) > 365 * DAY).length > 1;
    const abandoned = named.filter((branch) => classify(branch.name)!.kind !== 'line' && isAbandoned(branch));
    return abandoned.length ? new Map([...branches].filter(([, branch]) => !abandoned.includes(branch))) : branches;
  }

  private releasesAmong(tags: Refs['tags']): Release[] {
    const names = [...tags.keys()];
    const key = names.join(' ');
    if (this.releases?.key !== key)
      this.releases = { key, list: ownReleases(names.flatMap((tag) => parseRelease(tag) ?? [])) };
    return this.releases.list;
  }

  private async datesAndPolicy(git: Git, tips: Oid[], names: string[]): Promise<Buffer | undefined> {
    const key = names.join();
    const wanted = this.committed?.key === key ? [] : names;
    const objects = await this.history.loadTimes(git, tips, wanted).catch((error: unknown) => {
      if (isKind(error, 'not-downloaded')) return this.history.loadTimes(git, tips);
      throw error;
    });
    if (this.committed?.key !== key)
      this.committed = { key, bytes: objects.find((object) => object?.type === 'blob')?.content };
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
