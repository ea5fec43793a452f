import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { badInput, nothingToDo } from '../../git/errors';
import type { Oid } from '../../git/git';
import { not } from '../../git/log';
import { listRefs } from '../../git/refs';
import { stateFolder } from '../../git/repository';
import { refOf } from '../../workflow/branches/branches';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { summarise } from '../plan/onBranch';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { refStep, runStep } from '../plan/steps';
import { forkPoint } from '../topics/moveTopic';

export interface SeriesVersion {
  number: number;
  base: Oid;
  tip: Oid;
}

/** For a shell in the folder of an export. It holds no text from the repository. */
export const SEND_COMMAND = 'git send-email --confirm=always .';

const seriesRef = (name: string): string => `refs/branchwise/series/${encodeURIComponent(name)}/`;

/** The versions of a topic that have been exported, oldest first. Refs keep them for later range-diffs. */
export async function exportedVersions({ repository }: Snapshot, name: string): Promise<SeriesVersion[]> {
  const refs = await listRefs(repository.git, seriesRef(name));
  const versions = [...refs].flatMap(([ref, tip]) => {
    const number = Number(/\/v(\d+)\/tip$/.exec(ref)?.[1]);
    const base = refs.get(ref.replace(/tip$/, 'base'));
    return number && base ? [{ number, base, tip }] : [];
  });
  return versions.sort((a, b) => a.number - b.number);
}

export function requireExportable(snapshot: Snapshot, name: string): Topic {
  const topic = requireTopic(snapshot, name);
  if (topic.commits.length) return topic;
  throw nothingToDo(`${name} has no commits of its own.`);
}

export function requireVersion(number: number): void {
  if (!Number.isSafeInteger(number) || number < 1) throw badInput('The version must be a whole number from 1.');
}

export async function planExport(snapshot: Snapshot, name: string, number: number): Promise<Plan & { folder: string }> {
  const topic = requireExportable(snapshot, name);
  requireVersion(number);
  const builder = new PlanBuilder(snapshot, `Export ${name} as patches, version ${number}`);
  const base = forkPoint(snapshot, topic);
  builder.plan.expect[refOf(topic)] = topic.tip;
  // An earlier export may hold an edited cover letter, so it is never written over.
  const wanted = join(stateFolder(snapshot.repository), 'patches', `${name.replace(/[^\w.-]+/g, '-')}-v${number}`);
  let folder = wanted;
  for (let copy = 2; existsSync(folder); copy++) folder = `${wanted}-${copy}`;
  const previous = (await exportedVersions(snapshot, name)).findLast((version) => version.number < number);
  if (number > 1 && !previous)
    builder.warn('No earlier version was exported here, so the cover letter has no range-diff.');
  if (topic.commits.some((node) => snapshot.graph.parentCount(node) > 1))
    builder.warn(`${name} has merge commits, which patches cannot carry.`);
  const args = [
    ...[
      'format-patch',
      '--cover-letter',
      '--cover-from-description=auto',
      '--no-color',
      '--no-ext-diff',
      '--src-prefix=a/',
      '--dst-prefix=b/',
      `--base=${base}`,
    ],
    ...(number > 1 ? [`--reroll-count=${number}`] : []),
    ...(previous ? [`--range-diff=${previous.base}..${previous.tip}`] : []),
    ...[`--output-directory=${folder}`, `${base}..${refOf(topic)}`],
  ];
  const sentence = `Write the patches and a cover letter${previous ? `, with a range-diff against version ${previous.number}` : ''}`;
  builder.add(runStep(sentence, args, await summarise(builder, [topic.tip, not(base)])));
  builder.add(refStep('Remember where this version started', `${seriesRef(name)}v${number}/base`, base));
  builder.add(
    refStep('Remember this version, to compare the next one with', `${seriesRef(name)}v${number}/tip`, topic.tip),
  );
  return { ...builder.finish(), afterwards: `The files are in ${folder}.`, folder };
}
