import { matchesGlob } from '../workflow/glob';
import type { Policy, Sensitivity } from '../workflow/policy';
import { describeSignal } from './reasons';
import { allSignals, isVague, splitMessage, type Signals } from './signals';
import fitted from './weights.json';

export interface Intent {
  kind: 'fix' | 'feature' | 'unclear';
  /** How sure it is that the change is a fix, from 0 to 1. */
  score: number;
  reasons: string[];
}

export interface Model {
  bias: number;
  weights: Record<string, number>;
}

const THRESHOLDS: Record<Sensitivity, number> = { low: 0.9, normal: 0.67, high: 0.5 };
const FEATURE_BELOW = 0.25;
/** Set by hand: no history keeps the names of the branches that commits were made on. */
const BRANCH_WEIGHT = 2.5;
/** What the words must contribute for a vague subject, or at low sensitivity: a small change alone is not enough. */
const SPOKEN = 0.3;

/** With neutral words, the change itself must look like a repair, or be explained in a body of this length. */
const SECONDING = ['test-with-source', 'new-check', 'condition', 'guards-empty', 'handles-error', 'compatibility'];
const EXPLAINED = 80;

export const CONVENTIONAL = /^(?:\[[^\]]*\]\s*)*([a-z]+)(?:\([^)]*\))?(!?):\s*/i;
export const FIX_TRAILER = /^(Fixes:\s*[0-9a-f]{7,}\b|Cc:.*\bstable\b|Pick-to:|Backport-to:)/im;
const RELEASING =
  /^(v?\d+\.\d|(bump|release|prepare|start|update|set)\b.{0,20}\b(version (to |for )?v?\d|(next |for |the )release$|development)|release v?\d)/i;
const FIX_BRANCH = /(^|\/)(bug|hot)?fix(es)?([/_-]|$)|(^|\/)bugs?[/_-]/i;
const FEATURE_BRANCH = /(^|\/)feat(ures?)?[/_-]/i;

/** What the author or the team said outright. It settles the question. */
function declared(message: string, shape: Signals, policy: Policy): Intent | undefined {
  const { subject } = splitMessage(message);
  const fix = (reason: string): Intent => ({ kind: 'fix', score: 1, reasons: [reason] });
  const feature = (reason: string): Intent => ({ kind: 'feature', score: 0, reasons: [reason] });
  const lines = message.slice(0, 8000).toLowerCase().split(/\r?\n/).filter(Boolean);
  const matching = (patterns: string[] = []): string | undefined =>
    patterns.find((pattern) => lines.some((line) => matchesGlob(pattern.toLowerCase(), line)));

  const [featurePattern, fixPattern] = [matching(policy.featurePatterns), matching(policy.fixPatterns)];
  if (featurePattern) return feature(`The message matches the feature pattern “${featurePattern}”.`);
  if (fixPattern) return fix(`The message matches the fix pattern “${fixPattern}”.`);
  const trailer = FIX_TRAILER.exec(message);
  if (trailer) return fix(`The message has a “${trailer[0].trim()}” line.`);
  if (shape.has('shape:news-feature') !== shape.has('shape:news-fix')) {
    const signal = shape.has('shape:news-fix') ? 'shape:news-fix' : 'shape:news-feature';
    return (signal === 'shape:news-fix' ? fix : feature)(describeSignal(signal, shape.get(signal)!));
  }
  const [prefix = '', type = '', breaking] = CONVENTIONAL.exec(subject) ?? [];
  if (breaking) return feature('The subject marks a breaking change.');
  if (/^(fix|bugfix|hotfix|bug|security)$/i.test(type)) return fix(`The subject starts with “${prefix.trim()}”.`);
  if (/^(feat|feature|refactor|style|perf|chore)$/i.test(type))
    return feature(`The subject starts with “${prefix.trim()}”.`);
  if (RELEASING.test(subject)) return feature('It prepares a release or a new version.');
  if (/^(fixup|squash|amend)! /.test(subject)) return feature('It will be folded into an earlier commit.');
  return undefined;
}

export function judgeIntent(
  message: string,
  shape: Signals,
  branch = '',
  policy: Policy = {},
  model: Model = fitted,
): Intent {
  const settled = declared(message, shape, policy);
  if (settled) return settled;
  const parts = [...allSignals(message, shape)].flatMap(([signal, detail]) => {
    const weight = model.weights[signal];
    const spoken =
      !signal.startsWith('shape:') || signal === 'shape:changelog-fix' || signal === 'shape:test-with-source';
    return weight ? [{ weight, spoken, reason: describeSignal(signal, detail) }] : [];
  });
  const named = FIX_BRANCH.test(branch) ? 1 : FEATURE_BRANCH.test(branch) ? -1 : 0;
  if (named) parts.push({ weight: named * BRANCH_WEIGHT, spoken: true, reason: `The branch is named ${branch}.` });

  const score = 1 / (1 + Math.exp(-parts.reduce((sum, part) => sum + part.weight, model.bias)));
  const said = parts.reduce((sum, part) => sum + (part.spoken ? part.weight : 0), 0);
  const { sensitivity = 'normal' } = policy;
  const seconded =
    SECONDING.some((name) => shape.has(`shape:${name}`)) || splitMessage(message).body.trim().length > EXPLAINED;
  const telling =
    (said >= SPOKEN && (!!message.trim() || named > 0)) ||
    (sensitivity !== 'low' && !isVague(message) && (sensitivity === 'high' || seconded));
  const isFix = score >= THRESHOLDS[sensitivity] && telling;
  const kind = isFix ? 'fix' : score < FEATURE_BELOW && message.trim() ? 'feature' : 'unclear';
  if (kind === 'unclear')
    return { kind, score, reasons: ['The message does not clearly describe a fix or a feature.'] };

  const totals = new Map<string, number>();
  for (const { reason, weight } of parts) totals.set(reason, (totals.get(reason) ?? 0) + (isFix ? weight : -weight));
  const strongest = [...totals].filter(([, weight]) => weight > 0).sort((a, b) => b[1] - a[1]);
  return {
    kind,
    score,
    reasons: strongest
      .filter(([, weight], i) => !i || weight > 0.3)
      .slice(0, 4)
      .map(([reason]) => reason),
  };
}
