// Corrections and declared backports stay on the board however many releases have passed, unless they are void.
import { askedBackport } from '../intent/declaration';
import { isAllFound } from '../presence/content';
import { byGeneralJudgement } from '../verdict/belongs';
import { appraiseChange } from './chances';
import { messageFor } from './changes';
import { findFollowUps, FollowUps } from './followUps';
import type { Reading } from './reading';

export function findStanding(reading: Reading): void {
  const { changes, known } = reading;
  known.followUps = new FollowUps(
    findFollowUps(changes).filter(
      ({ change, isDeclared }) => isDeclared || byGeneralJudgement(appraiseChange(reading, change), 1).goes,
    ),
  );
  for (const change of changes) {
    const declaration = askedBackport(messageFor(change));
    if (declaration) known.declarations.set(change, declaration);
  }
}

/** The mainline may have replaced a change since, as when a revert is followed by a second try under another title. */
export async function findVoid({ columns, known, contents, main }: Reading): Promise<void> {
  const undone = columns.flatMap(({ presences }) =>
    [...presences].flatMap(([change, { state }]) => (state === 'undone' ? change : [])),
  );
  const owed = known.followUps.all.flatMap(({ change, of }) =>
    columns.some((column) => column.wasGiven(of) && !column.has(change)) ? change : [],
  );
  const commits = [...undone, ...owed].map(({ commit }) => commit);
  const evidenceOn = await contents.read(commits, main.tip);
  for (const change of undone)
    if (!isAllFound((await evidenceOn(change.commit.oid)).content)) known.superseded.add(change);
  for (const change of owed) {
    const { found, unchanged } = (await evidenceOn(change.commit.oid)).content;
    if (!found || unchanged.length) known.outdated.add(change);
  }
}
