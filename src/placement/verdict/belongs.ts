// Whether a change belongs on an older branch. The warning and the board both ask here, each with its own cut-offs.
import { clamp } from 'es-toolkit/math';
import { logOdds, probability } from '../../util/regression';
import type { Policy, Sensitivity } from '../../workflow/policy/policy';
import { kindOfChange, type ChangeKind } from '../change/paths';
import { settles, type WarningAnswer } from '../habits/answers';
import { expect, type Expectation, type Habits } from '../habits/habits';
import type { Traits } from '../habits/signs';
import { goesByDefault } from '../habits/start';
import type { Intent } from '../intent/intent';

/** The likelihood from which a change to product code, and any other, is taken to go. A warning costs more than a row. */
export type CutOffs = Record<Sensitivity, { code: number; aside: number }>;
export const TO_WARN: CutOffs = {
  low: { code: 0.8, aside: 0.95 },
  normal: { code: 0.46, aside: 0.75 },
  high: { code: 0.4, aside: 0.65 },
};
export const TO_LIST: CutOffs = {
  low: { code: 0.7, aside: 0.7 },
  normal: { code: 0.34, aside: 0.34 },
  high: { code: 0.2, aside: 0.2 },
};

/** Without habits, what the general judgement stands for. */
const BY_DEFAULT = { leastForFix: 0.75, most: 0.95, mostForOther: 0.2 };
/** And how sure it must be when the branch has only a part of the code. */
const CLEAR_DESPITE_PARTIAL = 0.8;
/** Log-odds for a branch that lacks any of the change's lines, and on top of that for lacking all. */
const LACKING = { some: -0.6, all: -2.4 };
/** A copy on another maintained branch shows that the project wants the change. */
const BACKPORTED_ELSEWHERE = 0.9;

/** What has been learned from the history, and from the user. */
export interface Knowledge {
  habits?: Habits;
  answers?: WarningAnswer[];
}

/** All that counts about a change, whatever the branch. */
export interface Appraisal {
  traits: Traits;
  intent: Intent;
  kind: ChangeKind;
  policy: Policy;
  answer?: WarningAnswer;
  /** Missing until the project's habits are known. */
  expectation?: Expectation;
}

/** `touched` are hashes of the lines that the change replaces or adds to. */
export function appraise(
  traits: Traits,
  intent: Intent,
  policy: Policy,
  known: Knowledge & { touched?: number[] },
): Appraisal {
  const { habits, answers, touched } = known;
  const kind = kindOfChange(traits.paths, traits.shape);
  // The paths alone must not raise a warning before anything has been typed.
  const hasSpoken = !!traits.message.trim() || (kind === 'code' && intent.kind === 'fix');
  const expectation = habits && hasSpoken ? expect(habits, traits, intent, touched) : undefined;
  return { traits, intent, kind, policy, answer: answers?.find((each) => settles(each, traits)), expectation };
}

/** What is known of the change on one branch. */
export interface Footing {
  /** The share of its lines that the branch has. */
  share: number;
  /** Log-odds from what the habits leave out, such as its neighbours. */
  shift?: number;
  /** Another maintained branch has been given it: an older one, or only a newer. */
  givenTo?: 'older' | 'newer';
  /** That a change which goes to an older branch goes as far as this one. */
  asFar?: number;
}

export interface Belonging {
  by: 'author' | 'answer' | 'policy' | 'history' | 'general';
  goes: boolean;
  likelihood: number;
}

/** Habits are learned from changes to code that a branch has, so what it lacks is weighed by hand. */
export const withShare = (likelihood: number, share: number, shift = 0): number =>
  probability(logOdds(likelihood) + shift + (share < 1 ? LACKING.some + LACKING.all * (1 - share) : 0));

export function byGeneralJudgement({ traits, intent, kind, policy }: Appraisal, share: number): Belonging {
  const { sensitivity = 'normal' } = policy;
  const isFix = kind === 'code' && (sensitivity === 'normal' ? goesByDefault(traits, intent) : intent.kind === 'fix');
  // A declared fix is worth a look even where the code has moved on.
  const isEnough =
    share === 1 || (intent.declaration ? share > 0 : share > 0.5 && intent.score >= CLEAR_DESPITE_PARTIAL);
  const goes = isFix && isEnough;
  const ofOther = BY_DEFAULT.mostForOther * intent.score * (kind === 'code' ? 1 : 0.5);
  return {
    by: 'general',
    goes,
    likelihood: goes ? clamp(intent.score, BY_DEFAULT.leastForFix, BY_DEFAULT.most) : ofOther,
  };
}

/** The first source that knows decides. docs/warning.md gives the order. */
export function belongs(appraisal: Appraisal, footing: Footing, cutOffs: CutOffs): Belonging {
  const { intent, kind, policy, answer, expectation } = appraisal;
  const { share, shift, givenTo, asFar = 1 } = footing;
  const { sensitivity = 'normal' } = policy;
  const { says, isPolicy } = intent.declaration ?? {};
  const outright = (by: Belonging['by'], goes: boolean): Belonging => ({ by, goes, likelihood: Number(goes) });
  if (says === 'feature') return outright(isPolicy ? 'policy' : 'author', false);
  if (says === 'backport' && share > 0) return outright('author', true);
  if (answer && (!answer.wentTo || share > 0)) return outright('answer', !!answer.wentTo);

  const general = byGeneralJudgement(appraisal, share);
  const isClearFix = kind === 'code' && intent.kind === 'fix' && share > 0.5;
  if (isClearFix && (isPolicy || sensitivity === 'high'))
    return { by: 'policy', goes: true, likelihood: BY_DEFAULT.most };

  const isWanted = givenTo === 'older' || (givenTo && (expectation || byGeneralJudgement(appraisal, 1).goes));
  const usual = isWanted ? Math.max(BACKPORTED_ELSEWHERE, expectation?.likelihood ?? 0) : expectation?.likelihood;
  if (usual === undefined) return general;
  const likelihood = withShare(usual * (givenTo === 'older' ? 1 : asFar), share, isWanted ? 0 : shift);
  return { by: 'history', goes: likelihood >= cutOffs[sensitivity][kind === 'code' ? 'code' : 'aside'], likelihood };
}
