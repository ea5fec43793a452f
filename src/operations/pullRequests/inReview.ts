// The user's pushed topics that are not merged yet, and what is known of their pull requests.
import { changedFiles } from '../../git/diff';
import { HEADS } from '../../git/refs';
import type { Examined } from '../../placement/verdict/examine';
import { cached } from '../../util/memoryCache';
import { pickedFrom } from '../../workflow/copies/claims';
import { integrationBranch, type Layout } from '../../workflow/layout';
import { requestOfBranch, type KnownRequests, type ListedRequest } from '../../workflow/requests/known';
import { daysBack, findTopic, oidsOf, type Snapshot } from '../../workflow/snapshot';
import { findLanding, meantFor } from '../../workflow/topics/landing';
import type { Topic } from '../../workflow/topics/topics';
import type { Entry } from '../engine/entry';
import { Journal } from '../engine/journal';
import { localBranchOf, type PullRequest } from '../plan/plan';
import { nameOnServer, pushRemote } from '../pushes/destination';
import { forkPoint, ownCommits } from '../topics/moveTopic';

const MOST_LOOKED_AT = 10;
const RECENT_DAYS = 90;

/** Newest first. */
export const pushedRequests = (entries: Entry[]): PullRequest[] =>
  entries.filter(({ status }) => status === 'done').flatMap(({ plan }) => plan.requests ?? []);

/** The branch that the topic's last request was for, or else the one that it is meant for. */
export function requestedBase(snapshot: Snapshot, topic: Topic): string | undefined {
  const request = pushedRequests(new Journal(snapshot.repository).entries()).find(
    (each) => localBranchOf(each) === topic.name,
  );
  return (integrationBranch(snapshot, request?.base) ?? meantFor(snapshot, topic))?.name;
}

/** A clone that fetches only some branches has no remote-tracking one to show for a push. */
export function isPushed(layout: Layout, name: string): boolean {
  const { config, refs } = layout;
  const remote = pushRemote(layout, name) ?? '';
  const theirName = nameOnServer(layout, name, remote);
  if (refs.remote.has(`${remote}/${theirName}`)) return true;
  const fetchesAll = config.all(`remote.${remote}.fetch`).some((rule) => rule.includes(`${HEADS}*:`));
  return !fetchesAll && config.get(`branch.${name}.merge`) === HEADS + theirName;
}

export function requestOfTopic(
  snapshot: Snapshot,
  known: KnownRequests | undefined,
  topic: Topic,
): ListedRequest | undefined {
  const { name, tip, remote, commits } = topic;
  const head = nameOnServer(snapshot, name, pushRemote(snapshot, name) ?? '');
  return known && requestOfBranch(known, head, [tip, remote?.oid ?? tip, ...oidsOf(snapshot, commits)]);
}

async function openTopics(snapshot: Snapshot, fits: (topic: Topic) => Promise<boolean>): Promise<Topic[]> {
  const since = daysBack(snapshot, RECENT_DAYS);
  const candidates = snapshot.topics
    .filter(
      ({ local, stage, commits, base, time }) =>
        local && stage === 'unmerged' && commits.length && base && time > since,
    )
    .filter(({ name }) => isPushed(snapshot, name));
  const topics: Topic[] = [];
  for (const topic of candidates.slice(0, MOST_LOOKED_AT))
    if ((await fits(topic)) && !(await findLanding(snapshot, topic))) topics.push(topic);
  return topics;
}

async function isBackportOf(snapshot: Snapshot, topic: Topic, original: Topic): Promise<boolean> {
  const oids = oidsOf(snapshot, original.commits);
  const commits = await cached(`own commits ${topic.tip} ${topic.base}`, () => ownCommits(snapshot, topic));
  return topic !== original && commits.flatMap(pickedFrom).some((oid) => oids.includes(oid));
}

/** The open requests that carry the topic's commits to older branches. */
export const backportsOf = (snapshot: Snapshot, original: Topic): Promise<Topic[]> =>
  openTopics(snapshot, (topic) => isBackportOf(snapshot, topic, original));

/** The topic that a change probably belongs to: the current one, or else the latest with any of its files. */
export async function topicInReview(snapshot: Snapshot, { change }: Examined): Promise<Topic | undefined> {
  const paths = change?.files.flatMap(({ path, oldPath }) => [path, oldPath]) ?? [];
  if (!paths.length) return undefined;
  const current = findTopic(snapshot, snapshot.refs.head.branch);
  const topics = await openTopics(snapshot, async (topic) => {
    if (current?.commits.length && current !== topic) return false;
    const source = { from: forkPoint(snapshot, topic), to: topic.tip };
    const files = await cached(`files ${source.from} ${source.to}`, () =>
      changedFiles(snapshot.repository.git, source),
    );
    return files.some(({ path }) => paths.includes(path));
  });
  for (const topic of topics) {
    const copies = await Promise.all(topics.map((other) => isBackportOf(snapshot, topic, other)));
    if (!copies.includes(true)) return topic;
  }
  return undefined;
}
