// Does a branch have a change now? Messages and patch ids only find candidates; the branch's files decide.
import { posix } from 'node:path';
import { union } from 'es-toolkit/array';
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { FEW, listed } from '../../util/words';
import { isAdapted, type Copy } from '../../workflow/copies/recogniser';
import { isAllAbsent, isAllFound, type Content, type FileEvidence, type PossibleCopy } from './content';

export interface Presence {
  /** `undone`: the branch had it, and has taken it out again. */
  state: 'there' | 'partly' | 'undone' | 'absent';
  /** The commit by which the branch has it, or had it. */
  copy?: Copy;
  /** The commit that says that it took it out. */
  revert?: Commit;
  /** Where it is partly there: the files whose changes the branch lacks. */
  lacking?: string[];
  /** Picking it would change nothing, or a copy that is still there names it. Anything less is a likeness. */
  isSure: boolean;
}

export interface PresenceEvidence extends FileEvidence {
  revert?: Commit;
  /** How a trial cherry-pick went, where one was made. */
  pick?: 'changes-nothing' | 'clean' | 'conflicts';
}

/** Another change under the same subject, or the same edit in another place: it is there, and this one is not. */
const isRefuted = ({ how }: PossibleCopy, content: Content): boolean =>
  (how === 'subject' || how === 'patch') && isAllAbsent(content);

/** A file that the copy added too has since been moved or deleted, as any other may be. */
function lackingBeside(copy: PossibleCopy, { unchanged, missing }: Content): string[] {
  const names = new Set(copy.content.paths.map((path) => posix.basename(path)));
  return [...unchanged, ...missing.filter((path) => !names.has(posix.basename(path)))];
}

function withCopy(candidate: PossibleCopy, { content, pick, omitted }: PresenceEvidence): Presence {
  const { how, oid, content: own } = candidate;
  const copy = { how, oid };
  // Where none of the change is there, the copy has done the job in another way.
  const undone = content.found || own.unchanged.length ? lackingBeside(candidate, content) : [];
  const namesIt = how === 'contained' || how === 'trailer' || (how === 'request' && !isAllAbsent(content));
  const isIntact = !own.unchanged.length && (own.found > 0 || pick !== 'clean');
  const isSure = namesIt && isIntact && !(how === 'request' && undone.length);
  const lacking = union(undone, (isSure && !isAllFound(content) && omitted()) || []);
  return lacking.length ? { state: 'partly', copy, lacking, isSure } : { state: 'there', copy, isSure };
}

export function judgePresence(evidence: PresenceEvidence): Presence {
  const { content, candidates, revert, pick } = evidence;
  const standing = candidates.find((each) => !each.isGone && !isRefuted(each, content));
  if (pick === 'changes-nothing')
    return { state: 'there', copy: standing && { how: standing.how, oid: standing.oid }, isSure: true };
  if (standing) return withCopy(standing, evidence);
  if (isAllFound(content) && pick !== 'clean') return { state: 'there', isSure: false };
  const gone = candidates.find(({ isGone, how }) => isGone && how !== 'subject');
  if (gone || revert) return { state: 'undone', copy: gone && { how: gone.how, oid: gone.oid }, revert, isSure: false };
  const lacking = [...content.unchanged, ...content.missing];
  return content.found && lacking.length
    ? { state: 'partly', lacking, isSure: false }
    : { state: 'absent', isSure: false };
}

/** For advice: the branch has it, or somebody has brought over as much of it as they wanted. */
export const hasChange = ({ state, isSure, copy }: Presence): boolean =>
  state === 'there' || (state === 'partly' && (isSure || (!!copy && !isAdapted(copy))));

/** `name` is for a commit that has no id yet. */
export function describeCopy({ copy }: Presence, name: (oid: Oid) => string = shortOid): string {
  if (!copy) return 'it has the same change';
  return {
    contained: 'it has the commit',
    trailer: `as ${name(copy.oid)}, by its trailer`,
    patch: `as ${name(copy.oid)}, with the same patch`,
    request: `as ${name(copy.oid)}, adapted from the same pull request`,
    subject: `as ${name(copy.oid)}, adapted under the same subject`,
  }[copy.how];
}

export const describeLacking = ({ lacking = [] }: Presence): string => `its changes to ${listed(lacking, FEW)}`;
