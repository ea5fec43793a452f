// What other projects do with such a change. A project's habits start from there, so a little history cannot mislead.
import { logOdds, weigh } from '../../util/regression';
import { isExplained, looksLikeRepair, type Intent } from '../intent/intent';
import { isTerse } from '../intent/signals';
import { signsOf, type Signs, type Traits } from './signs';
import fitted from './start.json';

/** A clear fix has these log-odds before any sign is weighed, and a clear feature their negative. */
const CLEAR = 1.6;

/** Scores that are enough however long or general the message: for code that looks like a repair, and with a body. */
const ENOUGH = { asRepair: 0.6, explained: 0.65 };

/** What the judgement "is it a fix?" says about going to an older branch, as log-odds. */
export const oddsByIntent = ({ kind, score }: Intent): number =>
  (CLEAR * ((kind === 'fix' ? 1 : -1) + 2 * (2 * score - 1))) / 3;

/** As log-odds. Projects have nothing in common about tests, docs and the build. */
export function headStart(signs: Signs, intent: Intent, weights: Record<string, number> = fitted): number {
  return signs.has('kind:code') ? oddsByIntent(intent) + weigh(signs, (sign) => weights[sign]) : 0;
}

/** For a change to code where no habits are known. What other projects do tips the balance of a doubtful fix. */
export function goesByDefault(traits: Traits, intent: Intent): boolean {
  const { kind, score, declaration, isNearlyFix } = intent;
  const isLeaning =
    (score >= ENOUGH.asRepair && looksLikeRepair(traits.shape)) ||
    (score >= ENOUGH.explained && isExplained(traits.message));
  if (!declaration && isLeaning && !isTerse(traits.message)) return true;
  if (declaration || (kind !== 'fix' && !isNearlyFix)) return kind === 'fix';
  return logOdds(score) + headStart(signsOf(traits, intent), intent) > 0;
}
