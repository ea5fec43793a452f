import { readConfig, type Config } from '../git/config';
import type { Git, Oid } from '../git/git';
import { readRefs, type Refs } from '../git/refs';
import type { Repository } from '../git/repository';
import { isShallow } from '../git/state';
import { required } from '../util/required';
import { TimeSlicer } from '../util/timeSlicer';
import { collectBranches, declaredDefault, findBranch, rankRemotes, tipsOf, type Branch } from './branches/branches';
import { guessDefault, withoutAbandoned } from './branches/defaultBranch';
import { ownReleases, parseRelease, type Release } from './branches/releases';
import { Tips } from './branches/tips';
import { findCandidates, type Candidate, type Project } from './detection/candidates';
import type { DetectedBranch } from './detection/detect';
import { Detector } from './detection/detector';
import type { Survey } from './detection/survey';
import type { IntegrationBranch, Layout } from './layout';
import { policyObjects, teamPolicy, type TeamPolicy } from './policy/file';
import type { Policy } from './policy/policy';

/** The repository as one policy sees it, before any history is read. */
interface ProjectOutline extends Project {
  remotes: string[];
  candidates: Candidate[];
}

const tipsAmong = (candidates: Candidate[]): Oid[] => candidates.flatMap(({ tips }) => tips);

const branchesNamedBy = ({ branches = [] }: Policy): string[] => [
  ...new Set(branches.flatMap(({ name, mergesInto = [] }) => [name, ...mergesInto])),
];

/** Reads one repository's layout, keeping what earlier reads found out. */
export class LayoutReader {
  readonly tips = new Tips();
  private readonly detector: Detector;
  private committed?: { key: string; bytes?: Buffer };
  private releases?: { key: string; list: Release[] };

  /** With `datesTopics`, the tips of all branches are read and not only the candidates'. The layout is the same. */
  constructor(
    readonly repository: Repository,
    private readonly datesTopics = false,
  ) {
    this.detector = new Detector(repository, this.tips);
  }

  async read(
    personal: Policy = {},
    git: Git = this.repository.git,
    onSurvey?: (survey: Survey) => void,
  ): Promise<Layout> {
    const { repository } = this;
    const [refs, config] = await Promise.all([readRefs(git, repository), readConfig(git)]);
    const slicer = new TimeSlicer();
    await slicer.pause(true);

    // The tips' dates may show that another branch is the default. The team's policy is on that branch, and may
    // itself name other branches or another remote.
    let outline = this.outline(refs, config, personal);
    let team = await this.readTipsAndPolicy(git, outline, refs);
    if (team.text || outline.defaultBranch !== this.defaultBranch(refs, outline.remotes, outline.branches)) {
      outline = this.outline(refs, config, personal);
      team = await this.readTipsAndPolicy(git, outline, refs);
      outline = this.outline(refs, config, { ...team.policy, ...personal });
      await this.tips.load(git, tipsAmong(outline.candidates));
    }
    await slicer.pause();

    const { branches, remotes, defaultBranch, policy, shallow } = outline;
    const { places, mirrors, ...detected } = await this.detector.detect(git, outline, outline.candidates, onSurvey);
    await slicer.pause();
    return {
      ...detected,
      repository,
      refs,
      config,
      remotes,
      branches,
      defaultBranch,
      policy,
      team,
      shallow,
      integration: places.map((place) => this.integrationBranch(place, required(branches.get(place.name), place.name))),
      mirrors: new Map(mirrors),
      releases: this.releasesAmong(refs.tags),
      missing: branchesNamedBy(policy).filter((name) => !findBranch(branches, name)),
    };
  }

  private outline(refs: Refs, config: Config, policy: Policy): ProjectOutline {
    const remotes = rankRemotes(refs, config, policy.remote);
    const branches = collectBranches(refs, remotes);
    const project = {
      branches,
      tags: refs.tags,
      config,
      policy,
      defaultBranch: this.defaultBranch(refs, remotes, branches),
      remote: remotes[0],
      shallow: isShallow(this.repository.commonDir),
    };
    return { ...project, remotes, candidates: findCandidates(project) };
  }

  private defaultBranch(refs: Refs, remotes: string[], branches: Map<string, Branch>): string | undefined {
    const declared = declaredDefault(refs, remotes);
    if (declared && branches.has(declared)) return declared;
    const dated = [...branches.values()].map((branch) => ({
      name: branch.name,
      isShared: !!branch.remote,
      time: this.tips.timeOf(this.tips.latestOf(tipsOf(branch))),
    }));
    return guessDefault(withoutAbandoned(dated), refs.head.branch);
  }

  /** One process reads both. */
  private async readTipsAndPolicy(git: Git, outline: ProjectOutline, refs: Refs): Promise<TeamPolicy> {
    const { branches, candidates, defaultBranch } = outline;
    const tips = this.datesTopics ? [...branches.values()].flatMap(tipsOf) : tipsAmong(candidates);
    const copies = policyObjects(branches.get(defaultBranch ?? ''));
    const key = copies.join();
    const objects = await this.tips.load(git, tips, this.committed?.key === key ? [] : copies);
    if (this.committed?.key !== key)
      this.committed = { key, bytes: objects.find((object) => object?.type === 'blob')?.content };
    return teamPolicy(this.repository, this.committed.bytes, defaultBranch, refs.head.branch);
  }

  private integrationBranch(place: DetectedBranch, branch: Branch): IntegrationBranch {
    const latest = this.tips.latestOf(tipsOf(branch));
    return { ...branch, ...place, latest, time: this.tips.timeOf(latest) };
  }

  private releasesAmong(tags: Refs['tags']): Release[] {
    const names = [...tags.keys()];
    const key = names.join(' ');
    if (this.releases?.key !== key)
      this.releases = { key, list: ownReleases(names.flatMap((tag) => parseRelease(tag) ?? [])) };
    return this.releases.list;
  }
}
