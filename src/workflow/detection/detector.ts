// Runs detection, and keeps its result for as long as nothing happens that could change it.
import { CacheFile } from '../../git/cacheFile';
import type { Git, Oid } from '../../git/git';
import { movedByBranchwise } from '../../git/reflog';
import type { Repository } from '../../git/repository';
import { readStateFile } from '../../git/state';
import type { Tips } from '../branches/tips';
import type { Candidate, Project } from './candidates';
import { detect, type Detected } from './detect';
import type { OldReleases } from './ownCommits';
import { readSurvey, type Survey } from './survey';

const CACHE_VERSION = 5;
/**
 * First-parent commits to read, over all candidates together. The second number is for when the first misses a
 * maintained branch. Where the policy lists the branches, little is left to find out.
 */
const DEPTHS = { open: [1200, 6000], listed: [300, 1200] } as const;
/** A history with fewer commits is read anew each time. */
const WORTH_KEEPING = 500;
/** Plain commits that may be added to the branches before their history is read again. */
const MOST_COMMITS_UNREAD = 20;

interface LayoutCache {
  /** Everything that detection depends on, except for the tips. */
  key: string;
  tips: Oid[][];
  commitsUnread: number;
  detected: Detected;
  oldReleases: OldReleases;
}

export class Detector {
  private readonly file: CacheFile<LayoutCache>;

  constructor(
    private readonly repository: Repository,
    private readonly tips: Tips,
  ) {
    this.file = new CacheFile(repository, 'layout', CACHE_VERSION);
  }

  /** The candidates' tips must have been loaded. `onSurvey` gets the history, if that had to be read. */
  async detect(
    git: Git,
    project: Project,
    candidates: Candidate[],
    onSurvey?: (survey: Survey) => void,
  ): Promise<Detected> {
    const key = this.keyOf(project, candidates);
    const tips = candidates.map((candidate) => candidate.tips);
    const kept = this.file.read();
    const added = kept?.key === key ? this.commitsAdded(kept, candidates) : Infinity;
    if (kept && kept.commitsUnread + added <= MOST_COMMITS_UNREAD) {
      if (added) await this.file.write({ ...kept, tips, commitsUnread: kept.commitsUnread + added });
      return kept.detected;
    }

    const earlier = Object.entries(kept?.oldReleases ?? {});
    const oldReleases = Object.fromEntries(earlier.filter(([tip]) => tips.flat().includes(tip)));
    const local = candidates.map(({ name }) => name).filter((name) => project.branches.get(name)?.local);
    const isOwnMove = await movedByBranchwise(git, this.repository.commonDir, local);
    const options = { oldReleases, timeOf: (tip: Oid): number => this.tips.timeOf(tip) };
    const [depth, greaterDepth] = project.policy.branches?.length ? DEPTHS.listed : DEPTHS.open;
    let survey = await readSurvey(git, project, candidates, { ...options, depth });
    let detected = await detect(survey, project, isOwnMove);
    if (missesMaintainedBranch(survey, detected)) {
      survey = await readSurvey(git, project, candidates, { ...options, depth: greaterDepth });
      detected = await detect(survey, project, isOwnMove);
    }
    onSurvey?.(survey);
    if (survey.graph.size >= WORTH_KEEPING)
      await this.file.write({ key, tips, commitsUnread: 0, detected, oldReleases });
    return detected;
  }

  private keyOf({ tags, config, policy, defaultBranch }: Project, candidates: Candidate[]): string {
    const settings = config
      .keysMatching(/^gitflow\.|^branchwise\.(flow|merged|unmerged|retired)$/)
      .map((key) => [key, config.all(key)]);
    return JSON.stringify([
      candidates.map(({ name, isPrivate, pinned, declared }) => [name, isPrivate, pinned, declared]),
      [...tags.keys(), ...tags.values()].join(' '),
      [defaultBranch, settings, policy.flow, policy.retired],
      readStateFile(this.repository.commonDir, 'shallow'),
    ]);
  }

  /** How many tips have moved by one plain commit. Infinity when anything else has happened. */
  private commitsAdded({ tips, detected }: LayoutCache, candidates: Candidate[]): number {
    let added = 0;
    for (const [i, candidate] of candidates.entries()) {
      const before = tips[i] ?? [];
      if (candidate.tips.join() === before.join()) continue;
      const [tip = '', ...others] = candidate.tips;
      const isOneCommitOn =
        this.tips.onlyParentOf(tip) === before[0] && others.every((other) => before.includes(other));
      const isRetired = detected.places.some(({ name, retired }) => name === candidate.name && retired);
      if (!isOneCommitOn || isRetired) return Infinity;
      added++;
    }
    return added;
  }
}

/** In a busy repository, a long-term line may last have changed before the oldest commit that was read. */
function missesMaintainedBranch({ branches, oldestReadTime }: Survey, { places }: Detected): boolean {
  const maintained = new Set(places.flatMap(({ name, retired }) => (retired ? [] : name)));
  return oldestReadTime > 0 && branches.some(({ name, firstParents }) => maintained.has(name) && !firstParents.length);
}
