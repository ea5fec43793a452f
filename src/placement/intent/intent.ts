import { probability } from '../../util/regression';
import type { Policy, Sensitivity } from '../../workflow/policy/policy';
import { findDeclaration, type Declaration } from './declaration';
import { describeSignal } from './reasons';
import { allSignals, isLong, isVague, strengthsOf, type Signals } from './signals';
import { splitMessage } from './subject';
import fitted from './weights.json';

export interface Intent {
  kind: 'fix' | 'feature' | 'unclear';
  /** How sure it is that the change is a fix, from 0 to 1. */
  score: number;
  reasons: string[];
  /** What settled it, if anything did. */
  declaration?: Declaration;
  /** It is unclear only for its score: the message is short and to the point, and words or code suggest a repair. */
  isNearlyFix?: boolean;
}

export interface IntentModel {
  bias: number;
  weights: Record<string, number>;
}

const THRESHOLDS: Record<Sensitivity, number> = { low: 0.9, normal: 0.6, high: 0.5 };
/** A long message about a feature also dwells on what was wrong before. Where its subject names no fault, it takes more. */
const LONG_MESSAGE_MARGIN: Record<Sensitivity, number> = { low: 0.03, normal: 0.17, high: 0.05 };
const FEATURE_BELOW = 0.25;
/** The least weight of a reason that is given after the strongest. */
const WORTH_QUOTING = 0.3;
const MOST_REASONS = 4;
/** Set by hand: no history keeps the names of the branches that commits were made on. */
const BRANCH_WEIGHT = 2.5;
/** What the words must contribute for a vague subject, or at low sensitivity: a small change alone is not enough. */
const LEAST_FROM_WORDS = 0.3;

/** With neutral words, the change itself must look like a repair, or be explained in a body of this length. */
const REPAIR_SHAPES = ['test-with-source', 'new-check', 'condition', 'guards-empty', 'handles-error', 'compatibility'];
const EXPLAINED = 80;

export const looksLikeRepair = (shape: Signals): boolean => REPAIR_SHAPES.some((name) => shape.has(`shape:${name}`));

export const isExplained = (message: string): boolean => splitMessage(message).body.trim().length > EXPLAINED;

const FIX_BRANCH = /(^|\/)(bug|hot)?fix(es)?([/_-]|$)|(^|\/)bugs?[/_-]/i;
const FEATURE_BRANCH = /(^|\/)feat(ures?)?[/_-]/i;

/** 1 for the name of a fix, -1 for that of a feature. */
function signOfBranchName(branch: string): number {
  if (FIX_BRANCH.test(branch)) return 1;
  return FEATURE_BRANCH.test(branch) ? -1 : 0;
}

export function judgeIntent(
  message: string,
  shape: Signals,
  branch = '',
  policy: Policy = {},
  model: IntentModel = fitted,
): Intent {
  const declaration = findDeclaration(message, shape, policy);
  if (declaration) {
    const isFix = declaration.says === 'fix' || declaration.says === 'backport';
    return { kind: isFix ? 'fix' : 'feature', score: Number(isFix), reasons: [declaration.reason], declaration };
  }
  const signals = allSignals(message, shape);
  const strengths = strengthsOf(signals);
  const parts = [...signals].flatMap(([signal, detail]) => {
    const weight = (model.weights[signal] ?? 0) * (strengths.get(signal) ?? 1);
    const spoken =
      !signal.startsWith('shape:') || signal === 'shape:changelog-fix' || signal === 'shape:test-with-source';
    return weight ? [{ weight, spoken, reason: describeSignal(signal, detail) }] : [];
  });
  const named = signOfBranchName(branch);
  if (named) parts.push({ weight: named * BRANCH_WEIGHT, spoken: true, reason: `The branch is named ${branch}.` });

  const score = probability(parts.reduce((sum, part) => sum + part.weight, model.bias));
  const said = parts.reduce((sum, part) => sum + (part.spoken ? part.weight : 0), 0);
  const { sensitivity = 'normal' } = policy;
  const isSupported = looksLikeRepair(shape) || isExplained(message);
  const telling =
    (said >= LEAST_FROM_WORDS && (!!message.trim() || named > 0)) ||
    (sensitivity !== 'low' && !isVague(message) && (sensitivity === 'high' || isSupported));
  const isLongWithoutFault = isLong(signals) && !signals.has('fault:subject') && !signals.has('care:subject');
  const isFix =
    score >= THRESHOLDS[sensitivity] + (isLongWithoutFault ? LONG_MESSAGE_MARGIN[sensitivity] : 0) && telling;
  const isFeature = score < FEATURE_BELOW && !!message.trim();
  if (!isFix && !isFeature) {
    const reasons = ['The message does not clearly describe a fix or a feature.'];
    return { kind: 'unclear', score, reasons, isNearlyFix: telling && !isLong(signals) };
  }

  const totals = new Map<string, number>();
  for (const { reason, weight } of parts) totals.set(reason, (totals.get(reason) ?? 0) + (isFix ? weight : -weight));
  const strongest = [...totals].filter(([, weight]) => weight > 0).sort((a, b) => b[1] - a[1]);
  return {
    kind: isFix ? 'fix' : 'feature',
    score,
    reasons: strongest
      .filter(([, weight], i) => !i || weight > WORTH_QUOTING)
      .slice(0, MOST_REASONS)
      .map(([reason]) => reason),
  };
}
