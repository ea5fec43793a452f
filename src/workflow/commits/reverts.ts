// Which commits a revert takes back. It may name an id, a subject or a pull request.
import type { Oid } from '../../git/git';
import { isMerge, type Commit } from '../../git/log';
import { bareSubject, pickedFrom, titleOf } from '../copies/claims';
import { requestsOf } from './requests';

export interface Revert {
  commit: Commit;
  /** The commit that it takes back. */
  target: Oid;
}

/** Every revert's message has one of these. */
export const REVERT_WORDS = ['Revert', 'revert', 'REVERT', 'Back out', 'Backed out'];

const VERB = String.raw`(?:revert(?:s|ed|ing)?|back(?:ed)? out)`;
/** `Revert "…"`, `revert(cart): …` or `cart: revert …` */
const IN_SUBJECT = new RegExp(String.raw`^(?:[\w()/.-]+: |\[[^\]]*\] ?)*?${VERB}(?:\([^)]*\))?!?:? +(.+)`, 'i');
const IN_BODY = new RegExp(String.raw`^(?:This (?:\w+ )?)?${VERB}:? +(.+)`, 'gim');
const BY_GIT = /(?<=This reverts commit\s)[0-9a-f]{7,64}/g;
const NAMED =
  /^(?:(?:commit|changeset|PR|pull request|merge request|of) +)*(?:([0-9a-f]{7,64})\b|(?:[\w./-]*([#!])|\S+\/(?:pulls?|(merge_requests))\/)(\d+)\b)/i;
const PARTLY = /\bpart(ial|ly|s? of)/i;

export const mentionsRevert = ({ subject, body }: Commit): boolean =>
  /revert|\bback(ed|ing)? out|\bundo|\broll(ed|ing)? ?back/i.test(`${subject} ${body}`);

/** The reverts among the commits, newest first, that have not been reverted themselves. */
export function standingReverts(commits: readonly Commit[]): Revert[] {
  const reverts: Revert[] = [];
  commits.forEach((commit, i) => {
    if (!mentionsRevert(commit) || reverts.some(({ target }) => commit.oid.startsWith(target))) return;
    for (const target of revertedBy(commit, commits, i)) reverts.push({ commit, target });
  });
  return reverts;
}

/** The ids, perhaps abbreviated, of what the standing reverts take back. */
export const revertedCommits = (commits: readonly Commit[]): Oid[] =>
  standingReverts(commits).map(({ target }) => target);

function namesIn(revert: Commit): { ids: Oid[]; requests: string[]; title?: string } {
  const { subject, body } = revert;
  // A merge only repeats the words of the revert that it brings.
  const text = isMerge(revert) || PARTLY.test(subject) ? { subject: '', body: '' } : revert;
  const said = IN_SUBJECT.exec(bareSubject(text.subject))?.[1];
  const phrases = [said, ...[...text.body.matchAll(IN_BODY)].map(([, rest]) => rest)];
  const named = phrases.map((phrase = '') => NAMED.exec(phrase) ?? []);
  return {
    ids: [...new Set([...(body.match(BY_GIT) ?? []), ...named.flatMap(([, id]) => id ?? [])])],
    requests: named.flatMap(([, , sign, isGitLab, number]) =>
      number ? (sign ?? (isGitLab ? '!' : '#')) + number : [],
    ),
    title: said && bareSubject(said.replace(/^["'“`](.*)["'”`]\.?$/, '$1')),
  };
}

/** A revert that was squashed or cherry-picked has no id, or one from another branch. Its number or title still tells. */
function revertedBy(revert: Commit, commits: readonly Commit[], at: number): Oid[] {
  const { ids, requests, title } = namesIn(revert);
  const found = ids.map((id) => commits.find(({ oid }) => oid.startsWith(id))?.oid);
  const named = ids.map((id, i) => found[i] ?? id);
  if (found.some(Boolean) || !(ids.length || requests.length || title)) return named;
  const earlier = commits.slice(at + 1);
  const byNumber = requests.flatMap((id) => earlier.find((other) => requestsOf(other).includes(id)) ?? []);
  const byOrigin = ids.flatMap(
    (id) => earlier.find((other) => pickedFrom(other).some((each) => each.startsWith(id))) ?? [],
  );
  const meant = [...byNumber, ...byOrigin];
  const namesake =
    !meant.length && title && earlier.find((other) => other.parents.length === 1 && titleOf(other) === title);
  return [...named, ...(namesake ? [namesake] : meant).map(({ oid }) => oid)];
}
