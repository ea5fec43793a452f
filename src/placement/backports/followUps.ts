// The later changes that repair or take back an earlier one.
import { messageOf } from '../../git/log';
import { shortOid } from '../../git/refs';
import { standingReverts } from '../../workflow/commits/reverts';
import { requestNumbers } from '../../workflow/copies/claims';
import { citedCauses } from '../reach/cause';
import type { Change } from './changes';

const FOLLOWS =
  /\b(?:follow[- ]?ups?(?: (?:to|of|for|on))?|(?:regression|regressed|introduced|caused|broken?)(?: \w+){0,2}? (?:in|by|from|since)):? +(?:PR +)?(?:#|\S+\/pull\/|(?:commit +)?(?=[0-9a-f]{7}))([0-9a-f]+)\b/gi;

export interface FollowUp {
  change: Change;
  /** The earlier change. */
  of: Change;
  isRevert: boolean;
  /** It calls itself a revert, a follow-up or a fix of the other. Tidying also says where code was introduced. */
  isDeclared: boolean;
}

/** `changes` are newest first. */
export function findFollowUps(changes: Change[]): FollowUp[] {
  const byKey = new Map<string, Change>();
  for (const change of changes) {
    for (const { oid } of [change.commit, ...change.members]) byKey.set(shortOid(oid), change);
    for (const number of requestNumbers(change.commit)) byKey.set(number, change);
  }
  const find = (id: string): Change | undefined => byKey.get(shortOid(id));
  const reverts = standingReverts(changes.flatMap(({ members }) => members.toReversed())).map(({ commit, target }) => ({
    change: find(commit.oid),
    of: find(target),
    isRevert: true,
    isDeclared: true,
  }));
  const repairs = changes.flatMap((change) => {
    const texts = change.members.filter(({ reverts }) => !reverts).map(messageOf);
    const ids = texts.flatMap((text) => [
      ...citedCauses(text),
      ...[...text.matchAll(FOLLOWS)].flatMap(([, id]) => id ?? []),
    ]);
    const isDeclared = texts.some((text) => /\bfollow[- ]?up|\bregress|^Fixes:/im.test(text));
    return [...new Set(ids.map(find))].map((of) => ({ change, of, isRevert: false, isDeclared }));
  });
  return [...reverts, ...repairs].filter(
    (each): each is FollowUp => !!each.change && !!each.of && each.change !== each.of,
  );
}
