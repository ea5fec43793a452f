// What a commit's message says about being a copy of another.
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { perObject } from '../../util/memoryCache';
import { requestsOf, titleAsWritten } from '../commits/requests';

const LONGEST_SUBJECT = 300;
const SHORT_SUBJECT = 20;
const ID = '([0-9a-f]{7,64})\\b';
/** Each is a line of its own, or a bracket. */
const ORIGIN = String.raw`(?:cherry[- ]picked from|Backport(?:ed)? (?:of|from)|(?:Upstream|Original)(?=[- ]commit))(?:[- ]commit)?(:?) ${ID}|commit ${ID} upstream`;
/** What may follow the id: a subject, further ids, a branch, or a remark in brackets. */
const AFTER_ORIGIN = String.raw`(?:(?:,? and|,) [0-9a-f]{7,64})*(?: (?:from|to|on|in|into|for) (?:the )?\S+(?: branch)?)?(?: ?[("].*)?[ .\]]*`;
const ORIGIN_LINE = new RegExp(String.raw`^[ \t*[-]*(?:${ORIGIN})${AFTER_ORIGIN}$`, 'i');
const ORIGIN_IN_BRACKETS = new RegExp(
  String.raw`\((?:cherry[- ]picked|Backport(?:ed)?) (?:of|from)(?: commit)?:?\s${ID}`,
  'gi',
);
/** A line after which a new statement starts. */
const FINISHED = /^\s*$|[.)\]>:!]\s*$|^[\w-]+: /;
/** As the Patchback bot writes it. */
const ORIGIN_IN_SUBJECT = new RegExp(`^\\[PR #\\d+/${ID} backport\\]`, 'g');

/** What people and bots put round the subject of a backport, in the order in which it is taken off. */
const WRAPPINGS: [RegExp, string][] = [
  [/(?<!\s)\s*\((([#!]|GH-)\d+\)|(back-?port|cherry[- ]pick)[^)]{0,200}\)|v?\d+\.[\d.x]+\)$)/gi, ''],
  [/\[(?:[^\]]{0,80}(?:\d[-_.][\dx]|back-?port|cherry|stable|release|maint)[^\]]{0,80}|v?\d+)\]:?\s*/gi, ''],
  [/^Backport PR #\d+ on branch \S+ \((.*)\)$/i, '$1'],
  [/^Backport of (.*) into \S+$/i, '$1'],
  [/^(?:back-?port|cherry[- ]pick|upstream)(?:\([^)]*\))?(?:(?: of| PR)? #\d+)?(?: to \S+)?: +/i, ''],
  [/^Backport "(.*)"(?: (?:to|into) \S+)?$/i, '$1'],
  [/^(?:🍒|\(v?\d+\.[\d.x]+\)|v?\d+\.[\d.x]+:) +/u, ''],
];

const firstGroups = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].flatMap((match) => match.slice(1).find(Boolean) ?? []);

/** A wrapped sentence may have a line that only looks like a trailer. */
function originLines(body: string): Oid[] {
  if (!/picked from|backport|upstream|original/i.test(body)) return [];
  return body.split(/\r?\n/).flatMap((line, i, lines) => {
    const [, colon, id, upstreamId] = (line.length < LONGEST_SUBJECT && ORIGIN_LINE.exec(line)) || [];
    const previous = lines[i - 1] ?? '';
    return colon || FINISHED.test(previous) || ORIGIN_LINE.test(previous.slice(0, LONGEST_SUBJECT))
      ? (id ?? upstreamId ?? [])
      : [];
  });
}

/** The commits that it names as its originals. The ids may be abbreviated. */
export const pickedFrom = perObject(({ subject, body }: Commit): Oid[] => [
  ...new Set([
    ...originLines(body),
    ...firstGroups(body, ORIGIN_IN_BRACKETS),
    ...firstGroups(subject, ORIGIN_IN_SUBJECT),
  ]),
]);

/** Gerrit gives a change and its cherry-picks the same one. */
export const changeIdOf = ({ body }: Commit): string | undefined => /^Change-Id: (I[0-9a-f]{40})$/m.exec(body)?.[1];

/** A subject without the branch tags, prefixes and pull request numbers that backports gain. */
export const bareSubject = (subject: string): string =>
  WRAPPINGS.reduce((text, [pattern, kept]) => text.replace(pattern, kept), subject.slice(0, LONGEST_SUBJECT)).trim();

/** The bare subject or, where a forge wrote the subject, the pull request's title from the body. */
export const titleOf = perObject((commit: Commit): string => bareSubject(titleAsWritten(commit)));

/** A message that is about the commit, as that of a copy or a revert is, has one of these. */
export const textsNaming = (commit: Commit): string[] =>
  [[commit.oid, ...pickedFrom(commit)].map(shortOid), titleOf(commit), requestsOf(commit), changeIdOf(commit) ?? []]
    .flat()
    .filter(Boolean);

/** For a merge whose message says only where it came from, the subject of the first commit that it brought. */
export function titleOfRequest(commit: Commit, [first]: readonly Commit[]): string {
  const title = titleOf(commit);
  return first && /^(Merged?|\w+ merge of) (pull request #|PR #|[#!]\d|branch |remote-tracking |in )/i.test(title)
    ? titleOf(first)
    : title;
}

/** Shorter subjects, such as "Fix typo", are the same by chance. */
export const isTelling = (subject: string): boolean => subject.length > SHORT_SUBJECT;
