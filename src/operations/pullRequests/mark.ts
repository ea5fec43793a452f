// A hidden last line in the requests that Branchwise opens. By it, a later run tells whether a person has changed one.
import { createHash } from 'node:crypto';
import type { RequestText } from '../../forge/connector';
import type { Oid } from '../../git/git';

const MARK = /<!-- branchwise tip:(\w+) text:(\w+)(?: merges:(\w+))? -->/g;
const HASH_LENGTH = 12;
/** Within the limits of all three kinds of forge. */
const LONGEST = { title: 250, body: 60_000 };

export interface RequestMark {
  /** The branch as Branchwise left it. */
  tip: Oid;
  /** For a merge upwards: the older branch's tip. */
  merges?: Oid;
  isEdited: boolean;
}

export const withoutMark = (body: string): string => body.replace(MARK, '').trimEnd();

/** A forge may change line ends and blanks, and on GitLab some lines get a backslash. */
const hashOf = ({ title, body }: RequestText): string =>
  createHash('sha1')
    .update(`${title}\0${withoutMark(body)}`.replace(/[\s\\]/g, ''))
    .digest('hex')
    .slice(0, HASH_LENGTH);

export const isSameText = (a: RequestText, b: RequestText): boolean => hashOf(a) === hashOf(b);

export function withMark(given: RequestText, tip: Oid, merges?: Oid): RequestText {
  const text = { title: given.title.slice(0, LONGEST.title), body: withoutMark(given.body).slice(0, LONGEST.body) };
  const mark = `<!-- branchwise tip:${tip} text:${hashOf(text)}${merges ? ` merges:${merges}` : ''} -->`;
  return { title: text.title, body: `${text.body}\n\n${mark}`.trimStart() };
}

/** Undefined for a request that a person or another tool has opened. */
export function markOf(request: RequestText): RequestMark | undefined {
  const [, tip, hash, merges] = [...request.body.matchAll(MARK)].at(-1) ?? [];
  return tip ? { tip, merges, isEdited: hash !== hashOf(request) } : undefined;
}
