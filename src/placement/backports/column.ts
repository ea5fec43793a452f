// Everything that is known about one branch, and the cell that follows from it for each change.
import type { Oid } from '../../git/git';
import { shortOid } from '../../git/refs';
import { required } from '../../util/required';
import { count } from '../../util/words';
import { isByBot } from '../../workflow/commits/messages';
import type { Copy } from '../../workflow/copies/recogniser';
import type { Snapshot } from '../../workflow/snapshot';
import { describeNoCode } from '../change/paths';
import { SELDOM } from '../habits/habits';
import type { Declaration } from '../intent/declaration';
import { describeLacking, hasChange, type Presence } from '../presence/presence';
import { byGeneralJudgement, type Appraisal, type Belonging } from '../verdict/belongs';
import { askedTargets } from '../verdict/targets';
import type { MainlineChange, Maintained } from './changes';
import type { FollowUp, FollowUps } from './followUps';
import type { LastRelease } from './lastRelease';
import type { Cell } from './rows';

/** What is known about the changes, whatever the branch. */
export interface BoardFacts {
  snapshot: Snapshot;
  mainline: string;
  followUps: FollowUps;
  /** For the changes that some branch has still to decide. */
  appraisals: Map<MainlineChange, Appraisal>;
  /** The trailers that ask for a backport. */
  declarations: Map<MainlineChange, Declaration>;
  /** Changes that a branch has taken out again, and that the mainline no longer has as they were either. */
  superseded: Set<MainlineChange>;
  /** Corrections that the mainline no longer has as they were. */
  outdated: Set<MainlineChange>;
}

export class Column {
  /** For the changes that have a copy, and those that could be needed. */
  readonly presences = new Map<MainlineChange, Presence>();
  /** For a pull request of which only some commits were picked: how many. */
  readonly pickedParts = new Map<MainlineChange, number>();
  /** The backports that the branch has reverted. */
  reverted = new Map<MainlineChange, Copy>();
  /** The topic by which a change is on its way. */
  readonly pushed = new Map<MainlineChange, string>();
  /** For the changes that are still to be decided. `share` is that of their lines which the branch has. */
  readonly chances = new Map<MainlineChange, Belonging & { share?: number; buildsOn?: Oid }>();
  /** The last release has decided about the changes from before this time. */
  decidedUntil = 0;

  constructor(
    readonly maintained: Maintained,
    readonly release: LastRelease | undefined,
    private readonly known: BoardFacts,
  ) {}

  wasGiven(change: MainlineChange): boolean {
    const presence = this.presences.get(change);
    return !!presence && hasChange(presence);
  }

  has(change: MainlineChange): boolean {
    return this.maintained.contains(change) || this.wasGiven(change);
  }

  /** A commit of the same second may have come after the release. */
  isEarlier({ commit }: MainlineChange): boolean {
    return commit.time < this.decidedUntil;
  }

  isToBeDecided(change: MainlineChange): boolean {
    return !this.has(change) && (!this.isEarlier(change) || this.presences.get(change)?.state === 'undone');
  }

  /** It is asked for, or corrects a change that the branch was given. */
  isStanding(change: MainlineChange): boolean {
    const { followUps, declarations } = this.known;
    return declarations.has(change) || followUps.before(change).some(({ of }) => this.wasGiven(of));
  }

  /** The branch was given the earlier change, and not the one that follows it up. */
  private isOwed({ change, of }: FollowUp): boolean {
    const { followUps, outdated } = this.known;
    if (!this.wasGiven(of) || this.has(change) || followUps.isReverted(change)) return false;
    // After a release, either branch may have moved on, and then there is nothing left to correct.
    return !this.isEarlier(change) || (!outdated.has(change) && (this.chances.get(change)?.share ?? 1) > 0.5);
  }

  cellOf(change: MainlineChange): Cell {
    const cell = this.has(change) ? this.cellOfPresent(change) : this.cellOfAbsent(change);
    return this.isEarlier(change) ? { ...cell, isEarlier: true } : cell;
  }

  private cellOfPresent(change: MainlineChange): Cell {
    const presence = this.presences.get(change);
    if (!presence || this.maintained.contains(change))
      return { state: 'there', why: 'It is in the branch’s own history.' };
    const owed = this.known.followUps.after(change).find((each) => this.isOwed(each) && !this.pushed.has(each.change));
    const missing = owed && { commit: owed.change.commit.oid, isRevert: owed.isRevert };
    return {
      state: 'there',
      why: describePresence(presence),
      missing,
      flag: presence.state === 'partly' ? 'partly' : undefined,
    };
  }

  private cellOfAbsent(change: MainlineChange): Cell {
    const topic = this.pushed.get(change);
    const otherwise = this.cellOfUnpushed(change);
    if (!topic) return otherwise;
    return { state: 'pushed', topic, otherwise, why: `Its backport is pushed as ${topic}, and is not merged yet.` };
  }

  private cellOfUnpushed(change: MainlineChange): Cell {
    const owed = this.known.followUps.before(change).find((each) => this.isOwed(each));
    if (owed) {
      const why = `It ${owed.isRevert ? 'reverts' : 'follows up'} ${shortOid(owed.of.commit.oid)}, which was backported.`;
      return { state: 'needed', flag: 'correction', likelihood: 1, why };
    }
    return this.ruledOut(change) ?? this.declared(change) ?? this.passedOver(change) ?? this.byLikelihood(change);
  }

  private ruledOut(change: MainlineChange): Cell | undefined {
    const { followUps, superseded, mainline } = this.known;
    const { name } = this.maintained.branch;
    if (followUps.isReverted(change)) return { state: 'reverted', why: `It was reverted on ${mainline}.` };
    if (superseded.has(change) && this.presences.get(change)?.state === 'undone')
      return {
        state: 'reverted',
        why: `It was backported, and later changes have replaced it on ${name} and ${mainline}.`,
      };
    if (followUps.before(change).some(({ isRevert, of }) => isRevert && !this.has(of)))
      return { state: 'no-change', why: `${name} does not have what it reverts.` };
    return undefined;
  }

  private declared(change: MainlineChange): Cell | undefined {
    const { snapshot, mainline, declarations, followUps } = this.known;
    const { name } = this.maintained.branch;
    const declaration = declarations.get(change);
    if (!declaration) return undefined;
    const asked = askedTargets(snapshot, mainline, declaration);
    if (asked && !asked.names.includes(name))
      return this.passedOver(change) ?? { state: 'unlikely', likelihood: 0, why: 'Its message names other branches.' };
    const lacksCause = followUps.before(change).some(({ of }) => !this.has(of));
    if (!asked && (lacksCause || this.chances.get(change)?.share === 0)) return undefined;
    return { state: 'needed', flag: 'declared', likelihood: 1, why: declaration.reason };
  }

  private passedOver(change: MainlineChange): Cell | undefined {
    if (this.isToBeDecided(change)) return undefined;
    if (this.reverted.has(change)) return { state: 'passed-over', why: this.describeHistory(change) };
    const why = `${this.release?.name} was released without ${this.pickedParts.has(change) ? 'the rest of ' : ''}it.`;
    return { state: 'passed-over', why: [this.describeHistory(change), why].filter(Boolean).join(' ') };
  }

  private describeHistory(change: MainlineChange): string {
    const [presence, parts] = [this.presences.get(change), this.pickedParts.get(change)];
    if (parts)
      return `${this.maintained.branch.name} has only ${parts} of its ${count(change.members.length, 'commit')}.`;
    const copy = this.reverted.get(change);
    if (copy) return describePresence({ state: 'undone', copy, isSure: false });
    return presence && presence.state !== 'absent' ? describePresence(presence) : '';
  }

  private byLikelihood(change: MainlineChange): Cell {
    const { name } = this.maintained.branch;
    const chance = this.chances.get(change);
    if (!chance) return { state: 'no-change', why: 'It changes no file.' };
    const { by, goes, likelihood, share, buildsOn } = chance;
    const history = this.describeHistory(change);
    if (this.pickedParts.has(change)) return { state: 'needed', flag: 'partly', likelihood: 1, why: history };
    const appraisal = required(this.known.appraisals.get(change), 'the appraisal of an open change');
    const { expectation } = appraisal;
    const outright = by === 'history' || by === 'general' ? '' : describeOutright(appraisal, by);
    if (outright && !goes) return { state: 'unlikely', likelihood, why: outright };
    const doubt = describeDoubt(change, appraisal);
    const odds = by === 'history' && expectation ? describeOdds(likelihood) : '';
    const join = (...sentences: (string | false | undefined)[]): string => sentences.filter(Boolean).join(' ');
    const code = share === undefined ? '' : `The branch has ${describeShare(share)} the lines that it changes.`;
    const { state, copy } = this.presences.get(change) ?? {};
    // Whoever adapted it has chosen what to leave out.
    if (state === 'partly' && copy) return { state: 'unlikely', likelihood, why: history };
    if (goes)
      return {
        state: 'needed',
        likelihood,
        why: history || join(outright || (!doubt && 'It looks like a fix.'), code, odds),
      };
    if (share === 0) {
      const why = join(history, code, buildsOn && `They come with ${shortOid(buildsOn)}.`);
      return { state: 'no-code', likelihood, why, buildsOn };
    }
    const isTooFar = !doubt && expectation && expectation.asFarAs(name) < SELDOM;
    const why = join(history, isTooFar ? `${name} seldom gets such changes.` : doubt, code, odds);
    return { state: 'unlikely', likelihood, why };
  }
}

function describeOutright({ answer, intent }: Appraisal, by: Belonging['by']): string {
  if (by !== 'answer' || !answer) return intent.reasons[0] ?? '';
  return answer.wentTo
    ? `You took “${answer.subject}” to ${answer.wentTo}.`
    : `You said that “${answer.subject}” is not a fix.`;
}

/** Why it may need no backport, whatever the branch. */
function describeDoubt({ members }: MainlineChange, appraisal: Appraisal): string {
  if (members.every(isByBot)) return 'A bot made it.';
  if (byGeneralJudgement(appraisal, 1).goes) return '';
  return appraisal.kind === 'code' ? 'It does not look like a fix.' : `It changes ${describeNoCode(appraisal.kind)}.`;
}

function describeShare(share: number): string {
  if (share === 0) return 'none of';
  if (share === 1) return 'all';
  return share > 0.5 ? 'most of' : 'some of';
}

function describeOdds(likelihood: number): string {
  const inTen = Math.min(9, Math.round(likelihood * 10));
  return `This project backports ${inTen ? `about ${inTen}` : 'fewer than 1'} in 10 such changes.`;
}

function describePresence(presence: Presence): string {
  const { state, copy, isSure } = presence;
  if (!copy)
    return state === 'partly'
      ? `The branch lacks only ${describeLacking(presence)}.`
      : 'The branch has the same change.';
  const backported = `${isSure || state === 'undone' ? 'Backported' : 'It seems to have been backported'} as ${shortOid(copy.oid)}`;
  if (state === 'undone') return `${backported}, and taken out again.`;
  return state === 'partly' ? `${backported}, without ${describeLacking(presence)}.` : `${backported}.`;
}
