// Logistic regression over the named signals.
import type { IntentModel } from '../../src/placement/intent/intent';
import { fit } from '../../src/util/regression';
import { allSignals, strengthsOf } from '../../src/placement/intent/signals';
import type { Example } from './examples';

const WORDS_KEPT = 300;
/** Single words of a long body are the easiest thing to overfit. */
const PENALTY = { body: 12, word: 12, other: 3 };
const PASSES = 30;
const BIAS = 'bias';
/** Tidying counts for less: calling it a fix is a smaller mistake than calling a feature one. */
const SHARE = { fix: 1, feature: 0.8, other: 0.25 };
/** Projects whose maintainers chose between branches count for more than those that chose a prefix. */
function emphasis(project: string): number {
  if (/cases/.test(project)) return 0.3;
  return /symfony|gitster/.test(project) ? 2 : 0.5;
}

const NOT_TELLING =
  /:(a|an|the|of|to|in|on|for|and|or|is|it|be|as|at|by|thi|this|that|we|with|from|are|was|its|has|have|so|into|our|you|an)$/;

const isWord = (signal: string): boolean => /^(first|subject|body):/.test(signal);
const cache = new WeakMap<Example, Map<string, number>>();

function signalsOf(example: Example): Map<string, number> {
  if (!cache.has(example)) cache.set(example, strengthsOf(allSignals(example.message, new Map(example.shape))));
  return cache.get(example)!;
}

/** A word must be common in several projects, so that no project's own jargon gets in. */
function vocabulary(examples: Example[]): string[] {
  const seen = new Map<string, Map<string, number>>();
  for (const example of examples) {
    for (const signal of signalsOf(example).keys()) {
      const projects = seen.get(signal) ?? seen.set(signal, new Map()).get(signal)!;
      const project = example.project.split(' ')[0]!;
      projects.set(project, (projects.get(project) ?? 0) + 1);
    }
  }
  const common = (projects: Map<string, number>): boolean => [...projects.values()].filter((n) => n >= 3).length >= 3;
  return [...seen]
    .filter(([signal, projects]) => !isWord(signal) || (common(projects) && !NOT_TELLING.test(signal)))
    .map(([signal]) => signal);
}

async function fitOn(examples: Example[], signals: string[]): Promise<IntentModel> {
  const wanted = new Set(signals);
  const sizes = new Map<string, number>();
  const group = ({ project, label }: Example): string => `${project} ${label}`;
  for (const example of examples) sizes.set(group(example), (sizes.get(group(example)) ?? 0) + 1);
  const samples = examples.map((example) => ({
    signs: new Map([[BIAS, 1], ...[...signalsOf(example)].filter(([signal]) => wanted.has(signal))]),
    outcome: example.label === 'fix',
    weight: Math.min(6, (600 * emphasis(example.project) * SHARE[example.label]) / sizes.get(group(example))!),
    offset: 0,
  }));
  const weights = await fit(samples, penaltyOf, PASSES);
  const rounded = (signal: string): number => Number((weights.get(signal) ?? 0).toFixed(2));
  return { bias: rounded(BIAS), weights: Object.fromEntries(signals.map((signal) => [signal, rounded(signal)])) };
}

function penaltyOf(signal: string): number {
  if (signal === BIAS) return 0.01;
  if (signal.startsWith('body:')) return PENALTY.body;
  return isWord(signal) ? PENALTY.word : PENALTY.other;
}

export async function train(given: Example[]): Promise<IntentModel> {
  const examples = given.filter(({ isCode }) => isCode);
  const all = vocabulary(examples);
  const { weights } = await fitOn(examples, all);
  const strongest = all
    .filter(isWord)
    .sort((a, b) => Math.abs(weights[b]!) - Math.abs(weights[a]!))
    .slice(0, WORDS_KEPT);
  return fitOn(examples, [...all.filter((signal) => !isWord(signal)), ...strongest].sort());
}
