// Which older branches a change should go to: those that the author names, or those that the project would use.
import { listed } from '../../util/words';
import { isNamedBy } from '../../workflow/branches/names';
import { branchesBelow, type IntegrationBranch, type Layout } from '../../workflow/layout';
import { countsFor, quote } from '../habits/explain';
import { SELDOM, type Expectation, type Habits } from '../habits/habits';
import type { Declaration } from '../intent/declaration';
import type { BranchReach } from '../reach/reach';
import { withShare } from './belongs';

/** The likelihood below which the project is taken to stop short of a branch. */
const WOULD_USE = 0.35;

export interface Targets {
  /** Oldest first. */
  names: string[];
  reasons: string[];
}

/** Undefined when the message names nothing that this repository has. */
export function askedTargets(layout: Layout, base: string, declaration?: Declaration): Targets | undefined {
  const { branches: words = [], andNewer } = declaration ?? {};
  const asked = layout.integration.filter((branch) => words.some((word) => isNamedBy(branch, word, andNewer)));
  const [oldest] = asked;
  if (!oldest) return undefined;
  const retired = asked.filter((branch) => branch.retired && words.some((word) => isNamedBy(branch, word)));
  const isOnTheWay = (branch: IntegrationBranch): boolean =>
    layout.integration.indexOf(branch) > layout.integration.indexOf(oldest);
  const takesAll = andNewer || oldest.retired || layout.flow === 'merge-up';
  const names = branchesBelow(layout, base)
    .filter((branch) => asked.includes(branch) || (takesAll && isOnTheWay(branch)))
    .map(({ name }) => name);
  const ended = listed(retired.map(({ name }) => name));
  return { names, reasons: ended ? [`${ended} ${retired.length > 1 ? 'are' : 'is'} no longer maintained.`] : [] };
}

/** `presence` is oldest first. Leaves out the oldest branches where the project usually stops short of them. */
export function usualTargets(presence: BranchReach[], habits?: Habits, expectation?: Expectation): Targets {
  const reached = presence.map(({ branch }) => branch);
  if (!habits || !expectation) return { names: reached, reasons: [] };
  const first = presence.findIndex(
    ({ branch, share = 1 }) => withShare(expectation.asFarAs(branch), share) >= WOULD_USE,
  );
  const names = first < 0 ? [] : reached.slice(first);
  const spared = reached[reached.length - names.length - 1];
  if (!spared) return { names, reasons: [] };
  const outcome = `that went to an older branch went as far as ${spared}`;
  const [count] = countsFor(habits.goesAsFarAs[spared] ?? {}, expectation.signs, false);
  const isSeldom = count && count.went <= count.all * SELDOM;
  const why = isSeldom ? 'seldom gets such changes' : 'gets only some such changes';
  return { names, reasons: [`${spared} has the code too, but ${why}.`, ...quote(count, outcome)] };
}
