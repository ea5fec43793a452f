// Learns which changes this project puts on older branches, and how far back.
import { createHash } from 'node:crypto';
import type { Git } from '../../git/git';
import { mainline, stableBranches, type IntegrationBranch, type Layout } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import { asTrainingCase, readAnswers } from './answers';
import { FactStore, type Progress } from './commitFacts';
import { readHistory, type Branches } from './history';
import { habitsFile, type Learned } from './store';
import { train } from './train';

const MOST_RETIRED = 10;

/** Brings the kept habits up to date. Only commits that were not read before are opened. */
export async function learn(
  layout: Layout,
  progress: Progress = () => undefined,
  git: Git = layout.repository.git,
): Promise<Learned> {
  const { fixPatterns, featurePatterns } = layout.policy;
  const policy = { fixPatterns, featurePatterns };
  const subjects = branchesToLearn(layout);
  const answers = readAnswers(layout.repository);
  const key = createHash('sha1')
    .update(JSON.stringify([subjects, policy, answers, layout.shallow]))
    .digest('hex');
  const file = habitsFile(layout.repository);
  const kept = file.readShared();
  if (kept?.key === key) return kept;

  const learned: Learned = { key, habits: [], changes: 0, wentOlder: 0 };
  const store = new FactStore(layout.repository, layout.config.partialClone);
  for (const branches of subjects) {
    const history = await readHistory(git, branches, store, progress);
    const habits = await train(branches.mainline.name, history, answers.map(asTrainingCase), policy);
    if (habits) learned.habits.push(habits);
    if (branches !== subjects[0]) continue;
    learned.changes = history.changes.length;
    learned.wentOlder = history.changes.filter(({ outcome }) => outcome).length;
  }
  await store.save();
  await file.write(learned);
  return learned;
}

/** The mainline, and a branch for a later version if there is one. Each needs a maintained branch below it. */
function branchesToLearn(layout: Layout): Branches[] {
  const stable = stableBranches(layout);
  const main = mainline(layout);
  const mainlines = main ? stable.slice(Math.max(1, stable.indexOf(main))) : [];
  return mainlines.map((top) => ({
    // Commits that are not pushed are nobody's decision yet.
    mainline: { name: top.name, tip: top.remote?.oid ?? top.latest, isMaintained: true },
    older: olderThan(layout, top).map(({ name, latest, retired }) => ({ name, tip: latest, isMaintained: !retired })),
    mergesUp: layout.flow === 'merge-up',
  }));
}

function olderThan({ integration }: Layout, top: IntegrationBranch): IntegrationBranch[] {
  const older = integration.slice(0, integration.indexOf(top)).filter(isStable);
  const retired = older.filter((branch) => branch.retired).slice(-MOST_RETIRED);
  return older.filter((branch) => !branch.retired || retired.includes(branch));
}
