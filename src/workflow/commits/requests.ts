// What a message says about the pull request that it came from, as each forge and merge tool writes it.
import type { Commit } from '../../git/log';
import { perObject } from '../../util/memoryCache';

type Message = Pick<Commit, 'subject' | 'body'>;

/** Subjects that only a merged request gets. */
const MERGES: { subject: RegExp; titleInBody?: boolean }[] = [
  { subject: /^Merge pull request ['"](?<title>.*)['"] \((?<id>[#!]\d+)\) from / }, // Gitea
  { subject: /^Merge (?:pull request|PR) (?<id>#\d+)/i, titleInBody: true }, // GitHub, Bitbucket Server
  { subject: /^Merged in \S+(?: \(pull request (?<id>#\d+)\))?/, titleInBody: true }, // Bitbucket Cloud
  { subject: /^(?:Merged PR |Pull request #)(?<id>\d+): (?<title>.*)/ }, // Azure DevOps, Bitbucket Server
  { subject: /^Merge "(?<title>.*)"(?: into \S+)?$/ }, // Gerrit
  { subject: /^(?:Auto|Rollup) merge of (?<id>#\d+) - /, titleInBody: true }, // Homu
  { subject: /^Merge (?:[\w.-]+\/[\w.-]+)?(?<id>[#!]\d+)(?:: (?<title>.*)|$| into \S+$| #\d)/i }, // bors and scripts
  { subject: /^(?:bug|feature|minor|security) (?<id>#\d+)/ }, // Symfony
];
const GITLAB = /^See merge request \S*(!\d+)$/m;
const ADDRESS = /^(?:PR-URL: \S+\/pull|Reviewed-on: \S+)\/(\d+)$/m;
const PART_OF_GITLAB = /^Part-of: <?\S+\/merge_requests\/(\d+)>?$/m;
/** A squash puts the number last. In the middle of a sentence it is a mention. */
const SQUASHED = /\((?:GH-|(?=[#!]))([#!]?\d+)\)(?=(?:\s*(?:\([^()]*\)|\[[^\]]*\]))*[\s.]*$)/gi;
const BACKPORTED = /\b(?:back-?port|cherry[- ]pick)(?: of)?(?: PR)? ([#!]\d+)/gi;
const BACKPORTED_IN_BODY = new RegExp(`^${BACKPORTED.source}`, 'gim');

const withSign = (id: string): string => (/^\d/.test(id) ? `#${id}` : id);
const idsIn = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, id = '']) => withSign(id));

interface Merged {
  id?: string;
  title?: string;
}

function mergedBy({ subject, body }: Message): Merged | undefined {
  const firstLine = (): string | undefined => body.trim().split('\n')[0] || undefined;
  const inGitLab = GITLAB.exec(body)?.[1];
  if (inGitLab) {
    const title = subject.startsWith('Merge branch ') ? firstLine() : subject;
    return { id: inGitLab, title: title && GITLAB.test(title) ? undefined : title };
  }
  if (!/^(merge|pull|auto|rollup|bug|feature|minor|security)/i.test(subject)) return undefined;
  for (const form of MERGES) {
    const match = form.subject.exec(subject);
    const { id, title } = match?.groups ?? {};
    if (match) return { id: id && withSign(id), title: form.titleInBody ? firstLine() : title };
  }
  return undefined;
}

/** The request by which it came to its own branch: `#12`, or `!12` on GitLab, where `#12` is an issue. */
export function ownRequest(message: Message): string | undefined {
  const { subject, body } = message;
  const [inGitLab, inAddress] = [PART_OF_GITLAB.exec(body)?.[1], ADDRESS.exec(body)?.[1]];
  const squashed = idsIn(subject, SQUASHED);
  return (
    mergedBy(message)?.id ??
    (inGitLab && `!${inGitLab}`) ??
    squashed.findLast((id) => id.startsWith('!')) ??
    (inAddress && `#${inAddress}`) ??
    squashed.at(-1)
  );
}

/** Every request that it came from. A backport may have its own and the original's. */
export const requestsOf = perObject((message: Message): string[] => {
  const { subject, body } = message;
  // A revert quotes the subject of another commit.
  const own = subject.replace(/\b(Revert|Reapply):? ".*"/i, '');
  const ids = [...idsIn(own, BACKPORTED), ...idsIn(own, SQUASHED), ...idsIn(body, BACKPORTED_IN_BODY)];
  return [...new Set([...ids, ownRequest(message) ?? []].flat())];
});

export const numberOf = (request: string): string => request.slice(1);

/** A merge that a forge made for a reviewed request, or a commit that it squashed from one. */
export const isPullRequest = (message: Message): boolean => !!mergedBy(message) || /\([#!]\d+\)$/.test(message.subject);

/** The request's title where a forge wrote the subject, and otherwise the subject. */
export const titleAsWritten = (message: Message): string => mergedBy(message)?.title ?? message.subject;
