import { badInput } from '../git/errors';
import type { Oid } from '../git/git';
import { describeCommits, type Commit } from '../git/log';
import { required } from '../util/required';
import { DAY } from '../util/time';
import type { Ancestry } from './graph/ancestry';
import { NONE, type CommitGraph, type Node } from './graph/graph';
import { integrationBranch, mainline, requireBranch, type IntegrationBranch, type Layout } from './layout';
import type { Topic } from './topics/topics';

export interface BranchStatus extends IntegrationBranch {
  /** The local tip, or the remote one when the local branch is missing or only behind. */
  tip: Oid;
  /** Recent first-parent commits, newest first. */
  firstParents: Commit[];
  /** Missing for a retired branch in a large repository. */
  ancestry?: Ancestry;
  /** How the local branch differs from its remote copy. */
  ahead: number;
  behind: number;
  /** The commits that it is ahead by. */
  unpushed: Node[];
  latestTag?: string;
  /** For each branch that it merges into, the commits which that branch lacks. A pull request is one of the `changes`. */
  waiting: { into: string; commits: Node[]; changes: Node[] }[];
}

/** Everything that the views show, from one moment. Never changed once made. */
export interface Snapshot extends Layout {
  integration: BranchStatus[];
  /** Most recently changed first. */
  topics: Topic[];
  graph: CommitGraph;
  /** The graph leaves out the history of this commit, which every maintained branch has. */
  boundary?: Oid;
}

export const findTopic = (snapshot: Snapshot, name?: string): Topic | undefined =>
  snapshot.topics.find((topic) => topic.name === name);

export const oidsOf = ({ graph }: Snapshot, nodes: readonly Node[]): Oid[] => nodes.map((node) => graph.oid(node));

export const commitsAt = (snapshot: Snapshot, nodes: readonly Node[]): Promise<Commit[]> =>
  describeCommits(snapshot.repository.git, oidsOf(snapshot, nodes));

/** Reads the latest commits of all the topics at once. */
export async function commitsOfTopics(
  snapshot: Snapshot,
  topics: Topic[],
  most = Infinity,
): Promise<(topic: Topic) => Commit[]> {
  const nodesOf = ({ commits }: Topic): Node[] => commits.slice(0, most);
  const commits = await commitsAt(snapshot, topics.flatMap(nodesOf));
  const byNode = new Map(commits.map((commit) => [snapshot.graph.find(commit.oid), commit]));
  return (topic) => nodesOf(topic).flatMap((node) => byNode.get(node) ?? []);
}

/** The topic was forked from a commit that is not on the mainline's own line, as a backport is. */
export function isOffMainline(snapshot: Snapshot, { commits }: Topic): boolean {
  const [first, { graph }] = [commits.at(-1), snapshot];
  const fork = first === undefined ? NONE : graph.parent(first);
  return fork !== NONE && graph.isWalked(fork) && !mainline(snapshot)?.ancestry?.isFirstParent(fork);
}

/** The moment so many days before the repository's newest commit on an integration branch. */
export const daysBack = ({ integration }: Snapshot, days: number): number =>
  Math.max(0, ...integration.map(({ time }) => time)) - days * DAY;

export function requireTopic(snapshot: Snapshot, name: string): Topic {
  const topic = findTopic(snapshot, requireBranch(snapshot, name).name);
  if (topic) return topic;
  throw badInput(`${name} is not a topic.`, 'Choose a branch from the Topics view.');
}

export function requireIntegrationBranch(snapshot: Snapshot, name: string): BranchStatus {
  const branch = integrationBranch(snapshot, requireBranch(snapshot, name).name);
  if (branch) return branch;
  throw badInput(`${name} is not an integration branch.`, 'Choose a branch from the Integration Branches view.');
}

/** Every active branch has one. */
export const ancestryOf = ({ name, ancestry }: BranchStatus): Ancestry => required(ancestry, `the history of ${name}`);
