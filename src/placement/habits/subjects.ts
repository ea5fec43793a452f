// Which branches habits are learned from, and whether what is kept still stands for them.
import { createHash } from 'node:crypto';
import { not } from '../../git/log';
import { mainline, stableBranches, type IntegrationBranch, type Layout } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import { readAnswers } from './answers';
import type { Branches } from './lines';
import { habitsFile, type Learned } from './store';

const MOST_RETIRED = 10;
/** Fewer new commits hardly move the habits, and learning takes several times as long as a check. */
const WORTH_LEARNING = 8;

/** The mainline, and a branch for a later version if there is one. Each needs a maintained branch below it. */
export function branchesToLearn(layout: Layout): Branches[] {
  const stable = stableBranches(layout);
  const main = mainline(layout);
  const mainlines = main ? stable.slice(Math.max(1, stable.indexOf(main))) : [];
  return mainlines.map((top) => ({
    // Commits that are not pushed are nobody's decision yet.
    mainline: { name: top.name, tip: top.remote?.oid ?? top.latest, isMaintained: true },
    unpushed: top.latest,
    older: olderThan(layout, top).map(({ name, latest, retired }) => ({ name, tip: latest, isMaintained: !retired })),
    mergesUp: layout.flow === 'merge-up',
  }));
}

function olderThan({ integration }: Layout, top: IntegrationBranch): IntegrationBranch[] {
  const older = integration.slice(0, integration.indexOf(top)).filter(isStable);
  const retired = older.filter((branch) => branch.retired).slice(-MOST_RETIRED);
  return older.filter((branch) => !branch.retired || retired.includes(branch));
}

const hashOf = (value: unknown): string => createHash('sha1').update(JSON.stringify(value)).digest('hex');

export function sourcesOf(layout: Layout): Pick<Learned, 'key' | 'settings' | 'tips'> {
  const subjects = branchesToLearn(layout);
  const branches = subjects.flatMap((each) => [each.mainline, ...each.older]);
  const { repository, policy, flow, shallow } = layout;
  const names = branches.map(({ name, isMaintained }) => [name, isMaintained]);
  const settings = hashOf([names, flow, policy.fixPatterns, policy.featurePatterns, readAnswers(repository), shallow]);
  const tips = branches.map(({ tip }) => tip);
  return { key: hashOf([settings, tips]), settings, tips };
}

/** Whether learning anew would be worth its time. */
export async function isStale(layout: Layout): Promise<boolean> {
  const kept = habitsFile(layout.repository).readShared();
  const { key, settings, tips } = sourcesOf(layout);
  if (kept?.key === key) return false;
  if (kept?.settings !== settings) return true;
  const walk = ['rev-list', '--count', '--first-parent', `--max-count=${WORTH_LEARNING}`];
  const { stdout, code } = await layout.repository.git.run([...walk, ...tips, ...kept.tips.map(not), '--'], {
    ok: 'any',
  });
  return code !== 0 || Number(stdout.toString()) >= WORTH_LEARNING;
}
