// What a commit's message says about being a copy of another.
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';

const LONGEST_SUBJECT = 300;
const SHORT_SUBJECT = 20;
const ID = '([0-9a-f]{7,64})\\b';
const ORIGIN_LINES = new RegExp(
  [
    `cherry[- ]picked from(?: commit)?:? ${ID}`,
    `^\\(?Backport(?:ed)? (?:of|from)(?: commit)?:? ${ID}`,
    `^commit ${ID} upstream`,
    `^\\[? ?(?:Upstream|Original)[- ]commit:? ${ID}`,
  ].join('|'),
  'gim',
);
/** As the Patchback bot writes it. */
const ORIGIN_IN_SUBJECT = new RegExp(`^\\[PR #\\d+/${ID} backport\\]`, 'g');

const REQUEST_IN_SUBJECT =
  /(?:^Merge (?:pull request|PR) #|^Merged PR (?=\d+:)|^Pull request #|\(pull request #|^(?:bug|feature|minor|security) #|\((?:#|GH-)(?=\d+\))|\b(?:back-?port|cherry[- ]pick)(?: of)?(?: PR)? #)(\d+)/gi;
const REQUEST_IN_BODY =
  /^(?:PR-URL: \S+\/pull\/|(?:Backport|Cherry[- ]pick)(?: of)?(?: PR)? #|See merge request \S*!)(\d+)/gim;

/** What people and bots put round the subject of a backport, in the order in which it is taken off. */
const WRAPPINGS: [RegExp, string][] = [
  [/(?<!\s)\s*\(((#|GH-)\d+\)|(back-?port|cherry[- ]pick)[^)]{0,200}\)|v?\d+\.[\d.x]+\)$)/gi, ''],
  [/\[(?:[^\]]{0,80}(?:\d[-_.][\dx]|back-?port|cherry|stable|release|maint)[^\]]{0,80}|v?\d+)\]:?\s*/gi, ''],
  [/^Backport PR #\d+ on branch \S+ \((.*)\)$/i, '$1'],
  [/^Backport of (.*) into \S+$/i, '$1'],
  [/^(?:back-?port|cherry[- ]pick|upstream)(?:\([^)]*\))?(?:(?: of| PR)? #\d+)?(?: to \S+)?: +/i, ''],
  [/^(?:Backport|Merge) "(.*)"(?: (?:to|into) \S+)?$/i, '$1'],
  [/^(?:🍒|\(v?\d+\.[\d.x]+\)|v?\d+\.[\d.x]+:) +/u, ''],
];

const firstGroups = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].flatMap((match) => match.slice(1).find(Boolean) ?? []);

/** The commits that it names as its originals. The ids may be abbreviated. */
export const pickedFrom = ({ subject, body }: Commit): Oid[] => [
  ...new Set([...firstGroups(body, ORIGIN_LINES), ...firstGroups(subject, ORIGIN_IN_SUBJECT)]),
];

/** Gerrit gives a change and its cherry-picks the same one. */
export const changeIdOf = ({ body }: Commit): string | undefined => /^Change-Id: (I[0-9a-f]{40})$/m.exec(body)?.[1];

/** The numbers of the pull requests that it came from. A backport may have its own and the original's. */
export const requestNumbers = ({ subject, body }: Commit): string[] => [
  ...firstGroups(subject, REQUEST_IN_SUBJECT),
  ...firstGroups(body, REQUEST_IN_BODY),
];

/** The pull request by which it came to its own branch. A forge puts that number last, and a revert quotes another's. */
export const ownRequest = ({ subject, body }: Commit): string | undefined =>
  firstGroups(subject.replace(/^(Revert|Reapply) ".*"/, ''), REQUEST_IN_SUBJECT).at(-1) ??
  firstGroups(body, REQUEST_IN_BODY)[0];

/** A subject without the branch tags, prefixes and pull request numbers that backports gain. */
export const bareSubject = (subject: string): string =>
  WRAPPINGS.reduce((text, [pattern, kept]) => text.replace(pattern, kept), subject.slice(0, LONGEST_SUBJECT)).trim();

/** The bare subject or, where a forge wrote the subject, the pull request's title from the body. */
export function titleOf({ subject, body }: Commit): string {
  const isByForge =
    /^Merge pull request #|^Merged in /.test(subject) ||
    (/^Merge branch /.test(subject) && /\n\nSee merge request /.test(body));
  return bareSubject((isByForge && body.trim().split('\n')[0]) || subject);
}

/** For a merge whose message says only where it came from, the subject of the first commit that it brought. */
export function titleOfRequest(commit: Commit, [first]: readonly Commit[]): string {
  const title = titleOf(commit);
  return first && /^Merged? (pull request #|PR #|branch |remote-tracking |in )/.test(title) ? titleOf(first) : title;
}

/** Shorter subjects, such as "Fix typo", are the same by chance. */
export const isTelling = (subject: string): boolean => subject.length > SHORT_SUBJECT;
