// Reads the candidates' history, with a fixed number of git processes. The rest of detection works in memory.
import type { Git, Oid } from '../../git/git';
import { readCommits, type Commit } from '../../git/log';
import { committerTime, readObjects } from '../../git/objects';
import { YEAR } from '../../util/time';
import { TimeSlicer } from '../../util/timeSlicer';
import { compareReleases } from '../branches/releases';
import { Ancestry } from '../graph/ancestry';
import { CommitGraph } from '../graph/graph';
import { resolveAliases, type Alias } from './aliases';
import { finalsOf, latestTime, type BranchHistory } from './branchHistory';
import type { Candidate, Project } from './candidates';
import { addOldReleases, assignOwnCommits, bestKnownFirst, type OldReleases } from './ownCommits';
import { ReleaseTags } from './releaseTags';

/** A merged topic's commits are walked too, so the graph needs room for several for each first-parent commit. */
const COMMITS_PER_STEP = 3;
const DATED_LINES_WITHIN = YEAR;
const DATED_RELEASES = 5;

export interface Survey {
  /** The best-known first. */
  branches: BranchHistory[];
  aliases: Alias[];
  /** The default branch, or the one that it is an alias of. */
  defaultName?: string;
  graph: CommitGraph;
  tags: ReleaseTags;
  /** The dates of the latest releases of each line that has changed lately, and of the release that followed it. */
  releaseTimes: Map<string, number>;
  /** The date of the oldest commit that was read, or 0 when all history was. */
  oldestReadTime: number;
  /** All the first-parent commits that were read, newest first. */
  steps: Commit[];
}

export interface SurveyOptions {
  /** First-parent commits to read, over all candidates together. */
  depth: number;
  timeOf: (tip: Oid) => number;
  /** What an earlier survey found. This one adds to it. */
  oldReleases: OldReleases;
}

export async function readSurvey(
  git: Git,
  project: Project,
  candidates: Candidate[],
  { depth, timeOf, oldReleases }: SurveyOptions,
): Promise<Survey> {
  const tags = new ReleaseTags(project.tags);
  const dated = candidates.map((candidate) => {
    const tip = candidate.tips.reduce((a, b) => (timeOf(b) > timeOf(a) ? b : a));
    return { ...candidate, tip, time: timeOf(tip), namedReleases: tags.namedBy(candidate.parsedName), ownReleases: [] };
  });
  const tips = [...new Set(dated.map(({ tip }) => tip))];
  const graph = new CommitGraph();
  const releaseTimes = new Map<string, number>();
  const [steps] = await Promise.all([
    readCommits(git, tips, ['--first-parent', `--max-count=${depth}`]),
    graph.load(git, tips, [`--max-count=${depth * COMMITS_PER_STEP}`]),
    addReleaseTimes(git, dated, tags, releaseTimes),
  ]);
  const commits = steps.filter(({ oid }) => graph.isWalked(graph.find(oid)));
  const byOid = new Map(commits.map((commit) => [commit.oid, commit]));
  const isWhole = commits.length === steps.length && steps.length < depth;

  const slicer = new TimeSlicer();
  const named: BranchHistory[] = [];
  for (const each of dated) {
    const firstParents = firstParentsFrom(each.tip, byOid);
    const ancestry = await Ancestry.of(graph, each.tip, slicer);
    named.push({ ...each, firstParents, own: [], ancestry });
  }
  const { branches, aliases } = resolveAliases(named, tags, project.defaultBranch);
  const defaultName = aliases.find(([alias]) => alias === project.defaultBranch)?.[1] ?? project.defaultBranch;
  branches.sort(bestKnownFirst(defaultName));
  assignOwnCommits(branches, tags, graph);

  if (!isWhole) await addOldReleases(git, branches, tags, oldReleases);
  // Only now is it known which releases a line with a code name has had.
  await addReleaseTimes(git, branches, tags, releaseTimes);
  const oldestReadTime = isWhole ? 0 : (commits.at(-1)?.time ?? 0);
  return { branches, aliases, defaultName, graph, tags, releaseTimes, oldestReadTime, steps };
}

function firstParentsFrom(tip: Oid, commits: Map<Oid, Commit>): Commit[] {
  const firstParents: Commit[] = [];
  for (let commit = commits.get(tip); commit; commit = commits.get(commit.parents[0] ?? '')) firstParents.push(commit);
  return firstParents;
}

async function addReleaseTimes(
  git: Git,
  branches: Omit<BranchHistory, 'firstParents' | 'own' | 'ancestry'>[],
  tags: ReleaseTags,
  times: Map<string, number>,
): Promise<void> {
  const since = latestTime(branches) - DATED_LINES_WITHIN;
  const lines = branches.filter(
    ({ time, pinned, parsedName }) => time > since && !pinned && (!parsedName || parsedName.kind === 'line'),
  );
  const wanted = lines
    .flatMap((line) => {
      const latest = finalsOf(line).toSorted(compareReleases).slice(-DATED_RELEASES);
      const successor = tags.successorOf(latest.at(-1));
      return successor ? [...latest, successor] : latest;
    })
    .filter(({ name }) => !times.has(name));
  const objects = await readObjects(
    git,
    wanted.map((release) => tags.commitOf(release)),
  );
  for (const [i, { name }] of wanted.entries()) {
    const object = objects[i];
    if (object) times.set(name, committerTime(object));
  }
}
