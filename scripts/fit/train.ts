// Logistic regression over the named signals.
import type { Model } from '../../src/placement/intent';
import { allSignals } from '../../src/placement/signals';
import type { Example } from './examples';

const WORDS_KEPT = 150;
/** Single words of a long body are the easiest thing to overfit. */
const PENALTY = { body: 40, word: 12, other: 1.5 };
const ROUNDS = 250;
/** Tidying counts for less: calling it a fix is a smaller mistake than calling a feature one. */
const SHARE = { fix: 1, feature: 0.8, other: 0.1 };
/** Projects whose maintainers chose between branches count for more than those that chose a prefix. */
const emphasis = (project: string): number => (/cases/.test(project) ? 0.3 : /symfony|gitster/.test(project) ? 2 : 0.5);
const NOT_TELLING =
  /:(a|an|the|of|to|in|on|for|and|or|is|it|be|as|at|by|thi|this|that|we|with|from|are|was|its|has|have|so|into|our|you|an)$/;

const isWord = (signal: string): boolean => /^(first|subject|body):/.test(signal);
const cache = new WeakMap<Example, string[]>();

function signalsOf(example: Example): string[] {
  if (!cache.has(example)) cache.set(example, [...allSignals(example.message, new Map(example.shape)).keys()]);
  return cache.get(example)!;
}

/** A word must be common in several projects, so that no project's own jargon gets in. */
function vocabulary(examples: Example[]): string[] {
  const seen = new Map<string, Map<string, number>>();
  for (const example of examples) {
    for (const signal of signalsOf(example)) {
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

function fit(examples: Example[], signals: string[]): Model {
  const index = new Map(signals.map((signal, i) => [signal, i]));
  const sizes = new Map<string, number>();
  const group = ({ project, label }: Example): string => `${project} ${label}`;
  for (const example of examples) sizes.set(group(example), (sizes.get(group(example)) ?? 0) + 1);
  const bias = signals.length;
  const rows = examples.map((example) => ({
    at: [bias, ...signalsOf(example).flatMap((signal) => index.get(signal) ?? [])],
    target: Number(example.label === 'fix'),
    weight: Math.min(6, (600 * emphasis(example.project) * SHARE[example.label]) / sizes.get(group(example))!),
  }));
  const penalties = [
    ...signals.map((signal) => PENALTY[signal.startsWith('body:') ? 'body' : isWord(signal) ? 'word' : 'other']),
    0,
  ];
  // Adam on the whole set: no randomness, so the same histories give the same table.
  const [weights, mean, square] = [0, 0, 0].map(() => new Float64Array(bias + 1)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  for (let round = 1; round <= ROUNDS; round++) {
    const gradient = weights.map((weight, i) => weight * penalties[i]!);
    for (const { at, target, weight } of rows) {
      let sum = 0;
      for (const i of at) sum += weights[i]!;
      const error = weight * (1 / (1 + Math.exp(-sum)) - target);
      for (const i of at) gradient[i]! += error;
    }
    gradient.forEach((slope, i) => {
      mean[i] = 0.9 * mean[i]! + 0.1 * slope;
      square[i] = 0.999 * square[i]! + 0.001 * slope * slope;
      const step = mean[i] / (1 - 0.9 ** round) / (Math.sqrt(square[i] / (1 - 0.999 ** round)) + 1e-8);
      weights[i]! -= 0.1 * (1 - round / ROUNDS) * step;
    });
  }
  const rounded = (i: number): number => Number(weights[i]!.toFixed(2));
  return { bias: rounded(bias), weights: Object.fromEntries(signals.map((signal, i) => [signal, rounded(i)])) };
}

export function train(examples: Example[]): Model {
  const all = vocabulary(examples);
  const { weights } = fit(examples, all);
  const strongest = all
    .filter(isWord)
    .sort((a, b) => Math.abs(weights[b]!) - Math.abs(weights[a]!))
    .slice(0, WORDS_KEPT);
  return fit(examples, [...all.filter((signal) => !isWord(signal)), ...strongest].sort());
}
