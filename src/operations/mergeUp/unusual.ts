// Detection can take two branches for a pair that they are not. This looks at what the merge itself would bring.
import type { Git, Oid } from '../../git/git';
import { countCommits, listCommits, not } from '../../git/log';
import { nearestTag } from '../../git/refs';
import { count } from '../../util/words';
import { highest, parseRelease, type Release } from '../../workflow/branches/releases';
import { integrationBranch, type IntegrationBranch, type Layout } from '../../workflow/layout';
import type { Plan } from '../plan/plan';

/** A merge brings far more than usual from so many commits, and so many times the median of the latest merges. */
const FAR_MORE = { commits: 30, times: 10, mergesCompared: 15 };
/** Merges the other way that show a way of working, and not a slip. */
const HABIT = 3;

interface Pair {
  source: IntegrationBranch;
  target: IntegrationBranch;
  /** The commits that the merge would bring. */
  brought: Oid[];
}

const timesMerged = ({ merges }: Layout, from: string, into: string): number =>
  merges.filter((merge) => merge.from === from && merge.into === into).length;

function isNewerLine(version: number[], line: number[]): boolean {
  const at = line.findIndex((part, i) => (version[i] ?? 0) !== part);
  return at >= 0 && (version[at] ?? 0) > (line[at] ?? 0);
}

/** A mainline is ahead of every release, so only a maintained line can be given a newer one. */
async function newerRelease(layout: Layout, git: Git, { target, brought }: Pair): Promise<Release | undefined> {
  const { parsedName, role, latest } = target;
  if (parsedName.kind !== 'line' && parsedName.kind !== 'stable' && role !== 'maintenance') return undefined;
  const commits = new Set(brought);
  const releases = layout.releases.filter(({ name }) => commits.has(layout.refs.tags.get(name) ?? ''));
  if (!releases.length) return undefined;
  const last = parseRelease((await nearestTag(git, latest)) ?? '');
  const line = parsedName.kind === 'line' ? parsedName.version : last?.version.slice(0, 2);
  return highest(
    releases.filter(({ prefix, version }) => line && (last?.prefix ?? prefix) === prefix && isNewerLine(version, line)),
  );
}

/** Undefined for a project that has not merged one branch into another yet. */
async function usualSize({ merges }: Layout, git: Git): Promise<number | undefined> {
  const sizes: number[] = [];
  for (const { oid } of merges.slice(0, FAR_MORE.mergesCompared))
    sizes.push(await countCommits(git, [`${oid}^2`, not(`${oid}^1`)]));
  return sizes.sort((a, b) => a - b)[Math.floor(sizes.length / 2)];
}

async function warningSigns(layout: Layout, git: Git, pair: Pair): Promise<string[]> {
  const { source, target, brought } = pair;
  const release = await newerRelease(layout, git, pair);
  const usual = brought.length >= FAR_MORE.commits ? await usualSize(layout, git) : undefined;
  const isFarMore = usual !== undefined && brought.length >= FAR_MORE.times * usual;
  // A hotfix on a production branch does go back against the promotions.
  const otherWay = source.promotedFrom ? 0 : timesMerged(layout, target.name, source.name);
  if (!release && !isFarMore && otherWay < HABIT) return [];
  return [
    `It would bring ${count(brought.length, 'commit')}${isFarMore ? `, where its merges usually bring ${usual}` : ''}.`,
    ...(release ? [`They include ${release.name}, a release of a newer line than ${target.name}.`] : []),
    ...(otherWay ? [`It has merged ${target.name} into ${source.name} ${count(otherWay, 'time')}.`] : []),
  ];
}

/** The facts that speak against a merge that is not the project's routine. Undefined for any other merge. */
export async function whyUnusual(
  layout: Layout,
  git: Git,
  from: { name: string; oid: Oid },
  into: { name: string; oid: Oid },
): Promise<string | undefined> {
  const [source, target] = [integrationBranch(layout, from.name), integrationBranch(layout, into.name)];
  if (source && layout.flow === 'backport' && !source.mergesInto.length && source.mergesOnRequest !== into.name) {
    const commits = count(await countCommits(git, [from.oid, not(into.oid)]), 'commit');
    return `This project backports its fixes, and merges into ${into.name} only after a release. This merge would bring ${commits}.`;
  }
  // A testing branch is rewound, which wipes out its merges and any damage.
  if (!source || !target || target.role === 'testing' || timesMerged(layout, from.name, into.name)) return undefined;
  const brought = await listCommits(git, [from.oid, not(into.oid)]);
  const signs = brought.length ? await warningSigns(layout, git, { source, target, brought }) : [];
  return signs.length
    ? [`This project has never merged ${from.name} into ${into.name}.`, ...signs].join(' ')
    : undefined;
}

/** Says whether the merge goes into the plan: only if the user has named both branches, and will confirm it. */
export function admitUnusual(plan: Plan, [from, into]: [string, string], facts: string, isNamed: boolean): boolean {
  if (isNamed) {
    plan.confirmation = { question: `Merge ${from} into ${into} all the same?`, facts, button: 'Merge Anyway' };
    plan.warnings.push(facts);
  } else {
    plan.mergesLeftOut = [...(plan.mergesLeftOut ?? []), { from, into }];
    plan.warnings.push(`Merging ${from} into ${into} is left out. ${facts}`);
  }
  return isNamed;
}
