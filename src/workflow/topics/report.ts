import { shortOid } from '../../git/refs';
import { isoDate } from '../../util/time';
import { count, listed } from '../../util/words';
import type { Node } from '../graph/graph';
import { activeBranches, integrationBranch } from '../layout';
import { isStable } from '../policy/policy';
import { ancestryOf, commitsOfTopics, daysBack, type Snapshot } from '../snapshot';
import { describeProgress, type Topic } from './topics';

const NEW_DAYS = 7;
const STALLED_DAYS = 30;
const GRADUATED_DAYS = 30;
const MOST_COMMITS = 30;
const SECTIONS = ['New', 'Cooking', 'Stalled', 'Graduated', 'Reverted'] as const;
const MARKS = { maintenance: '=', mainline: '=', testing: '+', throwaway: '-' };

function sectionOf(snapshot: Snapshot, topic: Topic): (typeof SECTIONS)[number] | undefined {
  const { graph } = snapshot;
  if (topic.stage === 'empty') return undefined;
  if (topic.stage === 'reverted') return 'Reverted';
  const reached = integrationBranch(snapshot, topic.reached);
  const arrived = reached ? graph.time(ancestryOf(reached).entry(graph.find(topic.tip))) : 0;
  if (topic.stage === 'graduated') return arrived >= daysBack(snapshot, GRADUATED_DAYS) ? 'Graduated' : undefined;
  // A throw-away branch is merged anew all the time, which says nothing about the topic.
  const tested = reached?.role === 'testing';
  if (Math.max(topic.time, tested ? arrived : 0) < daysBack(snapshot, STALLED_DAYS)) return 'Stalled';
  const young = topic.commits.every((node) => graph.time(node) >= daysBack(snapshot, NEW_DAYS));
  return young &&
    !tested &&
    !topic.partly.some(({ branch }) => integrationBranch(snapshot, branch)?.role !== 'throwaway')
    ? 'New'
    : 'Cooking';
}

/** Plain text, ready to be mailed. Nothing from the repository can turn into markup. */
export async function statusReport(snapshot: Snapshot): Promise<string> {
  const { graph, config } = snapshot;
  const branches = activeBranches(snapshot);
  const sections = new Map(snapshot.topics.map((topic) => [topic, sectionOf(snapshot, topic)]));
  const shown = snapshot.topics.filter((topic) => sections.get(topic));
  const commitsOf = await commitsOfTopics(snapshot, shown, MOST_COMMITS);
  const entry = (topic: Topic): string => {
    const { name, commits, time, base, mergedInto, revertedIn } = topic;
    const mark = (node: Node): string => {
      const branch = branches.find((each) => each.ancestry?.has(node) && !revertedIn.includes(each.name));
      return branch ? MARKS[branch.role] : '.';
    };
    const also =
      topic.stage === 'cooking'
        ? mergedInto.filter((other) => other !== topic.reached && !revertedIn.includes(other))
        : [];
    const description = config.get(`branch.${name}.description`)?.trim();
    return [
      `* ${name} (${isoDate(time)}) ${count(commits.length, 'commit')}${base ? ` on ${base}` : ''}, ${describeProgress(topic)}${also.length ? `; also in ${listed(also)}` : ''}`,
      ...commitsOf(topic).map(({ oid, subject }) => `  ${mark(graph.find(oid))} ${shortOid(oid)} ${subject}`),
      ...(commits.length > MOST_COMMITS ? [`    and ${commits.length - MOST_COMMITS} more`] : []),
      ...(description ? ['', description.replace(/^/gm, '  ')] : []),
    ].join('\n');
  };

  const legend = (['mainline', 'testing', 'throwaway'] as const).flatMap((role) => {
    const names = branches
      .filter((branch) => (role === 'mainline' ? isStable(branch) : branch.role === role))
      .map(({ name }) => name);
    return names.length ? `  ${MARKS[role]} in ${names.join(' or ')}` : [];
  });
  const older = snapshot.topics.filter((topic) => topic.stage === 'graduated' && !sections.get(topic)).length;
  const blocks = [
    `Topic status as of ${isoDate(Math.max(daysBack(snapshot, 0), ...shown.map(({ time }) => time)))}`,
    ['Each commit is marked with how far it has got:', ...legend, '  . not merged'].join('\n'),
    ...SECTIONS.flatMap((section) => {
      const topics = shown.filter((topic) => sections.get(topic) === section);
      return topics.length ? [`[${section}] ${count(topics.length, 'topic')}`, ...topics.map(entry)] : [];
    }),
    ...(older ? [`${count(older, 'topic')} graduated more than ${GRADUATED_DAYS} days ago.`] : []),
    ...(shown.length || older ? [] : ['There are no topics.']),
  ];
  return `${blocks.join('\n\n')}\n`;
}
