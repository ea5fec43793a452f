// Puts the judgement of a change into the warning's words.
import type { Policy } from '../../workflow/policy/policy';
import { describeNoCode } from '../change/paths';
import { countsFor, overallCount, quote } from '../habits/explain';
import { SELDOM, type Expectation, type HabitModel } from '../habits/habits';
import type { Intent } from '../intent/intent';
import { appraise, belongs, byGeneralJudgement, TO_WARN, type Appraisal } from './belongs';
import { traitsOf, type Examined } from './examine';

export interface Advice {
  /** Why the change can stay, worded to follow "but". Missing when it should go to an older branch. */
  whyNot?: string;
  /** What the history or an earlier answer says. */
  reasons: string[];
  /** It stays without a warning, but the status bar says how far back it applies. */
  isHint?: boolean;
  expectation?: Expectation;
}

const NO_FIX = 'the change does not look like a fix';

/** Given that an older branch has the code. */
export function advise(examined: Examined, message: string, intent: Intent, policy: Policy): Advice {
  const appraisal = appraise(traitsOf(examined, message), intent, policy, examined);
  const share = examined.presence.findLast(({ state }) => state === 'has')?.share ?? 1;
  const { by, goes, likelihood } = belongs(appraisal, { share }, TO_WARN);
  const { answer } = appraisal;
  const expectation = appraisal.expectation && { ...appraisal.expectation, ...(by === 'history' && { likelihood }) };
  if (by === 'answer' && answer?.wentTo)
    return { reasons: [`You took “${answer.subject}” to ${answer.wentTo}.`], expectation };
  if (by === 'answer') {
    const reasons = [`You said that “${answer?.subject}” is not a fix.`];
    return { whyNot: 'you said that such a change is not a fix', reasons, isHint: true };
  }
  if (by === 'author' || by === 'policy') return goes ? { reasons: [], expectation } : { whyNot: NO_FIX, reasons: [] };
  const general = inGeneral(appraisal, share);
  const model = examined.habits?.goesOlder;
  if (!model || !expectation) return general;
  if (goes) return { reasons: whyItGoes(model, expectation), expectation };
  if (!general.whyNot) return { ...whyTheFixStays(model, expectation), isHint: true, expectation };
  return { ...general, reasons: quote(countsFor(model, expectation.signs, false)[0]), expectation };
}

function inGeneral(appraisal: Appraisal, share: number): Advice {
  const { intent, kind } = appraisal;
  if (byGeneralJudgement(appraisal, share).goes)
    return { reasons: intent.kind === 'fix' ? [] : ['Other projects often take such a change to an older branch.'] };
  if (intent.kind === 'feature') return { whyNot: NO_FIX, reasons: [] };
  if (kind !== 'code') return { whyNot: `the change touches ${describeNoCode(kind)}`, reasons: [] };
  return { whyNot: 'the change is not clearly a fix', reasons: [], isHint: true };
}

function whyItGoes(model: HabitModel, { likelihood, signs }: Expectation): string[] {
  if (likelihood >= 1 - SELDOM) return quote(countsFor(model, signs, true)[0]);
  return ['This project takes only some such changes to an older branch.', ...quote(overallCount(model, signs))];
}

/** The sentence and its count are about the same changes. */
function whyTheFixStays(model: HabitModel, { likelihood, signs }: Expectation): Pick<Advice, 'whyNot' | 'reasons'> {
  const overall = quote(overallCount(model, signs));
  if (likelihood > SELDOM)
    return { whyNot: 'this project takes only some such changes to an older branch', reasons: overall };
  const counts = countsFor(model, signs, false).filter(({ went, all }) => went <= all * SELDOM);
  const count = counts.find(({ isAboutFixes }) => isAboutFixes) ?? counts[0];
  if (!count)
    return { whyNot: 'the change is unlike the fixes that this project has taken to older branches', reasons: overall };
  const what = count.isAboutFixes ? 'such a fix where it is' : `${count.changes} where they are`;
  return { whyNot: `this project usually leaves ${what}`, reasons: quote(count) };
}
