// The later changes that repair or take back an earlier one.
import { messageOf } from '../../git/log';
import { shortOid } from '../../git/refs';
import { append } from '../../util/lists';
import { standingReverts } from '../../workflow/commits/reverts';
import { requestsOf } from '../../workflow/commits/requests';
import { citedCauses } from '../reach/cause';
import type { MainlineChange } from './changes';

const FOLLOWS =
  /(?:^Fixes:|\b(?:follow[- ]?ups?(?: (?:to|of|for|on))?|(?:regression|regressed|introduced|caused|broken?)(?: \w+){0,2}? (?:in|by|from|since)):?) +(?:PR +)?(?:([#!]\d+)|\S+\/pulls?\/(\d+)|\S+\/merge_requests\/(\d+)|(?:commit +)?([0-9a-f]{7,}))\b/gim;

const MOST_BESIDE_REVERT = 3;

/** The commits and requests, such as `#12`, that a message names as what it repairs. */
export const followedUpIn = (message: string): string[] => [
  ...citedCauses(message),
  ...[...message.matchAll(FOLLOWS)].map(([, id, pull, merge, oid]) => id ?? oid ?? (pull ? `#${pull}` : `!${merge}`)),
];

export const callsItselfFollowUp = (message: string): boolean => /\bfollow[- ]?up|\bregress|^Fixes:/im.test(message);

export interface FollowUp {
  change: MainlineChange;
  /** The earlier change. */
  of: MainlineChange;
  isRevert: boolean;
  /** It calls itself a revert, a follow-up or a fix of the other. Tidying also says where code was introduced. */
  isDeclared: boolean;
}

export class FollowUps {
  private readonly byChange = new Map<MainlineChange, FollowUp[]>();
  private readonly byEarlier = new Map<MainlineChange, FollowUp[]>();

  constructor(readonly all: FollowUp[]) {
    for (const each of all) {
      append(this.byChange, each.change, each);
      append(this.byEarlier, each.of, each);
    }
  }

  /** What the change follows up. */
  before(change: MainlineChange): FollowUp[] {
    return this.byChange.get(change) ?? [];
  }

  after(change: MainlineChange): FollowUp[] {
    return this.byEarlier.get(change) ?? [];
  }

  isReverted(change: MainlineChange): boolean {
    return this.after(change).some(({ isRevert }) => isRevert);
  }
}

/** `changes` are newest first. */
export function findFollowUps(changes: MainlineChange[]): FollowUp[] {
  const byKey = new Map<string, MainlineChange>();
  for (const change of changes) {
    for (const { oid } of [change.commit, ...change.members]) byKey.set(shortOid(oid), change);
    for (const id of requestsOf(change.commit)) byKey.set(id, change);
  }
  const find = (id: string): MainlineChange | undefined => byKey.get(id) ?? byKey.get(shortOid(id));
  const commits = changes.flatMap(({ commit, members }) => [...new Set([commit, ...members.toReversed()])]);
  const reverts = standingReverts(commits).map(({ commit, target }) => {
    const change = find(commit.oid);
    // A long pull request that reverts something on its way is other work.
    return {
      change,
      of: find(target),
      isRevert: true,
      isDeclared: (change?.members.length ?? 0) <= MOST_BESIDE_REVERT,
    };
  });
  const repairs = changes.flatMap((change) => {
    const texts = [...new Set([change.commit, ...change.members])].filter(({ reverts }) => !reverts).map(messageOf);
    const [ids, isDeclared] = [texts.flatMap(followedUpIn), texts.some(callsItselfFollowUp)];
    return [...new Set(ids.map(find))].map((of) => ({ change, of, isRevert: false, isDeclared }));
  });
  return [...reverts, ...repairs].filter(
    (each): each is FollowUp => !!each.change && !!each.of && each.change !== each.of,
  );
}
