import type { Git, Oid } from '../git/git';
import type { Commit } from '../git/log';
import { nearestTag } from '../git/refs';
import type { Repository } from '../git/repository';
import { readStateFile } from '../git/state';
import { matchesAny } from '../util/glob';
import { required } from '../util/required';
import { TimeSlicer } from '../util/timeSlicer';
import { tipOf, type Branch } from './branches/branches';
import { forkRemotes } from './branches/forkRemotes';
import { gitFlowNames } from './branches/gitFlow';
import { isImportBranch } from './branches/importBranches';
import { tagFinder, unlessOutdated } from './branches/latestTag';
import type { Survey } from './detection/survey';
import type { CommitGraph, Node } from './graph/graph';
import { GraphReader, type GraphTips, type GraphView } from './graph/graphReader';
import { RecentHistory } from './graph/recentHistory';
import { activeBranches, integrationBranch, type IntegrationBranch, type Layout } from './layout';
import { LayoutReader } from './layoutReader';
import type { Policy } from './policy/policy';
import { ancestryOf, type BranchStatus, type Snapshot } from './snapshot';
import { topicMeasurer, type Measured, type Topic } from './topics/topics';

const TOPICS_AT_ONCE = 32;

export interface ReadOptions {
  signal?: AbortSignal;
  /** Read all history, so that retired branches are measured too. */
  deep?: boolean;
}

interface Readers {
  layouts: LayoutReader;
  history: RecentHistory;
  graphs: GraphReader;
}

function newReaders(repository: Repository): Readers {
  const layouts = new LayoutReader(repository, true);
  return { layouts, history: new RecentHistory(layouts.tips), graphs: new GraphReader(repository) };
}

/** Reads snapshots of one repository, with a fixed number of git processes each. One read at a time. */
export class SnapshotReader {
  private readers: Readers;
  private shallowEnds?: string;
  private boundaryTag?: { key: string; name?: string };

  constructor(readonly repository: Repository) {
    this.readers = newReaders(repository);
  }

  async read(personal: Policy = {}, { signal, deep = false }: ReadOptions = {}): Promise<Snapshot> {
    const git = this.repository.git.with({ signal });
    // Deepening a shallow clone gives known commits new parents.
    const shallowEnds = readStateFile(this.repository.commonDir, 'shallow');
    if (shallowEnds !== this.shallowEnds) this.readers = newReaders(this.repository);
    this.shallowEnds = shallowEnds;
    const { layouts, history, graphs } = this.readers;
    let surveyed: Survey | undefined;
    const layout = await layouts.read(personal, git, (survey) => {
      surveyed = survey;
    });
    const slicer = new TimeSlicer();
    await slicer.pause(true);
    const others = topicBranches(layout);
    const tips = graphTips(layout, others, layouts.tips.fresh);
    const latest = layout.integration.map((branch) => branch.latest);
    if (surveyed) history.adopt(surveyed.steps, !surveyed.oldestReadTime, latest);
    const [view, firstParentLists] = await Promise.all([graphs.read(git, tips, deep), history.read(git, latest)]);
    const { graph } = view;

    await slicer.pause();
    const integration = layout.integration.map((branch, i) => statusOf(branch, firstParentLists[i] ?? [], view));

    const latestTag = tagFinder(layout, graph);
    const judged = forkRemotes(layout) ? integration.map((each) => asProjectHasIt(each, view)) : integration;
    for (const [i, each] of integration.entries()) {
      each.waiting = waitingOn(judged[i] ?? each, judged, graph);
      each.latestTag = latestTag(each);
      if (!each.latestTag && !each.retired) each.latestTag = await this.tagBelow(git, layout, view.boundary);
      if (!each.retired) each.latestTag = unlessOutdated(each, integration, layout.releases);
      await slicer.pause();
    }

    const measure = topicMeasurer(
      graph,
      judged.filter((each): each is BranchStatus & Measured => !!each.ancestry),
      gitFlowNames(layout.config),
    );
    const topics: Topic[] = [];
    for (const branch of others) {
      topics.push(measure(branch, layouts.tips.timeOf(tipOf(branch))));
      if (topics.length % TOPICS_AT_ONCE === 0) await slicer.pause();
    }
    return { ...layout, integration, topics: topics.sort((a, b) => b.time - a.time), graph, boundary: view.boundary };
  }

  private async tagBelow(git: Git, { refs }: Layout, boundary?: Oid): Promise<string | undefined> {
    if (!boundary || !refs.tags.size) return undefined;
    const key = [boundary, ...refs.tags.keys(), ...refs.tags.values()].join(' ');
    if (this.boundaryTag?.key !== key) this.boundaryTag = { key, name: await nearestTag(git, boundary) };
    return this.boundaryTag.name;
  }
}

function topicBranches({ integration, mirrors, branches, config, policy }: Layout): Branch[] {
  const taken = new Set([...integration.map(({ name }) => name), ...mirrors.keys()]);
  return [...branches.values()].filter(
    ({ name }) => !taken.has(name) && !isImportBranch(config, name) && !matchesAny(policy.ignoreBranches, name),
  );
}

function graphTips(layout: Layout, topics: Branch[], known: Commit[]): GraphTips {
  const tips: GraphTips = { active: new Map(), retired: new Map(), topics: topics.map(tipOf), known };
  for (const { name, retired, local, remote } of layout.integration) {
    const group = retired ? tips.retired : tips.active;
    if (local) group.set(`local ${name}`, local);
    if (remote) group.set(`remote ${name}`, remote.oid);
  }
  const [oldest] = activeBranches(layout);
  if (oldest && layout.flow === 'merge-up') tips.likelyBase = tipOf(oldest);
  return tips;
}

function waitingOn(source: BranchStatus, integration: BranchStatus[], graph: CommitGraph): BranchStatus['waiting'] {
  const sourceAndOlder = integration.slice(0, integration.indexOf(source) + 1);
  return source.mergesInto.map((into) => {
    const commits = waitingFor(required(integrationBranch({ integration }, into), into), source, graph);
    return { into, commits, changes: changesAmong(commits, sourceAndOlder, graph) };
  });
}

function statusOf(branch: IntegrationBranch, firstParents: Commit[], { graph, ancestries }: GraphView): BranchStatus {
  const [local, remote] = [ancestries.get(`local ${branch.name}`), ancestries.get(`remote ${branch.name}`)];
  const unpushed = remote && branch.local ? remote.missing(graph.find(branch.local)) : [];
  const ahead = unpushed.length;
  const behind = local && branch.remote ? local.missing(graph.find(branch.remote.oid)).length : 0;
  const stale = behind > 0 && !ahead;
  const tip = stale && branch.remote ? branch.remote.oid : tipOf(branch);
  return {
    ...branch,
    tip,
    firstParents,
    ancestry: stale ? remote : (local ?? remote),
    ahead,
    behind,
    unpushed,
    waiting: [],
  };
}

/** In a fork, a local branch that has fallen behind says nothing about the project, whatever was committed to it. */
function asProjectHasIt(branch: BranchStatus, { ancestries }: GraphView): BranchStatus {
  const { name, remote, behind } = branch;
  return remote && behind ? { ...branch, tip: remote.oid, ancestry: ancestries.get(`remote ${name}`) } : branch;
}

function waitingFor(target: BranchStatus, source: BranchStatus, graph: CommitGraph): Node[] {
  const missing = ancestryOf(target).missing(graph.find(source.tip));
  if (!source.promotedFrom) return missing;
  // A promotion leaves a merge or a squashed commit that the newer branch lacks, with nothing in it that is new there.
  const tree = source.firstParents.find(({ oid }) => oid === source.tip)?.tree;
  if (target.firstParents.some((commit) => commit.tree === tree)) return [];
  return missing.filter((node) => graph.parentCount(node) < 2);
}

/** Counts a merged pull request as one change. A merge upwards is left out, as its changes count on the older branch. */
function changesAmong(commits: Node[], branches: BranchStatus[], graph: CommitGraph): Node[] {
  const oldestHolderOf = (node: Node): number => branches.findIndex(({ ancestry }) => ancestry?.reaches(node));
  const isChange = (node: Node): boolean => {
    const holder = oldestHolderOf(node);
    const isMergeUp = graph.parentCount(node) > 1 && oldestHolderOf(graph.parent(node, 1)) < holder;
    return !!branches[holder]?.ancestry?.isFirstParent(node) && !isMergeUp;
  };
  const changes = commits.filter(isChange);
  return changes.length ? changes : commits;
}
