// Turns examples into habits.
import { fit, type Sample } from '../../util/regression';
import { TimeSlicer } from '../../util/timeSlicer';
import type { Layout } from '../../workflow/layout';
import type { Policy } from '../../workflow/policy/policy';
import { judgeIntent } from '../intent/intent';
import { splitMessage } from '../intent/subject';
import { asTrainingCase, readAnswers } from './answers';
import { isSettled, type TrainingCase } from './examples';
import { OLDEST_HEAD_START, type HabitModel, type Habits } from './habits';
import type { History } from './history';
import { fading, groupOf, signsOf, withRecency } from './signs';
import { headStart } from './start';

/** Below both of these, a project has not yet shown what it does. */
const ENOUGH = { wentOlder: 10, fixesThatStayed: 30 };
/** After this many later changes, an example counts half. */
const HALF_LIFE = 250;
const PASSES = 8;
const SMALLEST_WEIGHT = 0.004;
const MOST_PRECEDENT_PATHS = 3;

/** How strongly each group of signs is pulled towards no effect. */
const PENALTIES: Record<string, number> = {
  base: 0.6,
  stretch: 1.9,
  kind: 0.6,
  upkeep: 0.6,
  lately: 12.5,
  cycle: 2.5,
  past: 2.5,
  author: 2.5,
  folder: 1.5,
  file: 1.5,
  extension: 2.5,
  label: 1.5,
  first: 3.8,
  subject: 3.8,
  body: 7.5,
};
const OTHER_PENALTY = 6.2;
const penaltyOf = (sign: string): number => PENALTIES[groupOf(sign)] ?? OTHER_PENALTY;

/** Undefined while the project has not shown what it does. */
export async function train(
  layout: Layout,
  branch: string,
  { changes, asFarAs, daysSinceCut, backportedLines }: History,
): Promise<Habits | undefined> {
  const answers = readAnswers(layout.repository).map(asTrainingCase);
  const policy = { fixPatterns: layout.policy.fixPatterns, featurePatterns: layout.policy.featurePatterns };
  const goesOlder = await fitModel(changes, answers, policy, headStart);
  const wentOlder = changes.filter(({ outcome }) => outcome).length;
  const [, fixesMoved = 0, fixes = 0] = goesOlder['intent:fix-code'] ?? [];
  if (wentOlder < ENOUGH.wentOlder && fixes - fixesMoved < ENOUGH.fixesThatStayed) return undefined;

  const goesAsFarAs: Habits['goesAsFarAs'] = {};
  for (const [name, examples] of Object.entries(asFarAs))
    goesAsFarAs[name] = await fitModel(examples, [], policy, () => OLDEST_HEAD_START);
  const precedents = changes
    .filter((each) => each.outcome || isSettled(each))
    .map(({ oid, message, paths, wentTo }) => ({
      oid,
      subject: splitMessage(message).subject,
      paths: paths.slice(0, MOST_PRECEDENT_PATHS),
      wentTo: wentTo[0]?.branch,
    }));
  return { branch, goesOlder, goesAsFarAs, precedents, daysSinceCut, backportedLines };
}

/** `examples` are newest first. The user's `answers` never fade, and get no signs of recency. */
async function fitModel(
  examples: TrainingCase[],
  answers: TrainingCase[],
  policy: Policy,
  offsetOf: typeof headStart,
): Promise<HabitModel> {
  const slicer = new TimeSlicer();
  const toSample = (trainingCase: TrainingCase): Sample => {
    const intent = judgeIntent(trainingCase.message, trainingCase.shape, '', policy);
    const signs = signsOf(trainingCase, intent);
    return { ...trainingCase, signs, offset: offsetOf(signs, intent) };
  };
  const samples: Sample[] = [];
  let age = 0;
  for (const example of examples) {
    age += example.weight;
    const sample = toSample(example);
    samples.push({ ...sample, signs: withRecency(sample.signs, age), weight: sample.weight * fading(age, HALF_LIFE) });
    await slicer.pause();
  }
  const weights = await fit([...samples, ...answers.map(toSample)], penaltyOf, PASSES);
  const model: HabitModel = {};
  const tallies = tally(samples.filter(isSettled));
  for (const [sign, exact] of weights) {
    const [weight, [went, all]] = [Number(exact.toFixed(3)), tallies.get(sign) ?? [0, 0]];
    const isQuoted = ['base', 'kind', 'intent'].includes(groupOf(sign));
    if (isQuoted || (Math.abs(weight) >= SMALLEST_WEIGHT && groupOf(sign) !== 'stretch'))
      model[sign] = [weight, went, all];
  }
  return model;
}

function tally(samples: Sample[]): Map<string, [number, number]> {
  const tallies = new Map<string, [number, number]>();
  for (const { signs, outcome } of samples) {
    for (const sign of signs.keys()) {
      const [went, all] = tallies.get(sign) ?? [0, 0];
      tallies.set(sign, [went + Number(outcome), all + 1]);
    }
  }
  return tallies;
}
