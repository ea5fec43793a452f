// What a change says of itself in a news file, or by the changelog heading that it writes under.
import { posix } from 'node:path';
import type { FilePatch } from '../../git/patchParser';
import { linesOf } from '../change/change';
import { kindOfPath } from '../change/paths';

export type NoteKind = 'fix' | 'feature';

const KINDS: [NoteKind, RegExp][] = [
  ['fix', /\b(bug-?fix(es)?|bugs?|fix(ed|es)?|security|regression|patch)\b/i],
  ['feature', /\b(feat(ure)?s?|improvements?|enhancements?|added|new\w*|deprecat\w+|breaking|remov\w+|minor|major)\b/i],
];
/** Where a news file states its kind: a key or a field in YAML, a changeset's bump, a fence or a list of tags. */
const STATED =
  /^(?:([a-z_]+):\s*$|(?:kind|type): *(.+)|["'].+["']: *(patch|minor|major)$|```release-note:(\S+)|\s*:tags: *([\w-]+))/;
const HEADING = /^(?:#+ +|=+ +|\*\*)?((?:\P{ASCII}+ )?[A-Z][\w -]{2,30}):?(?:\*\*)?:?\s*$/u;
const VERSION_HEADING = /^(#+ |=+ |\[?v?\d).*\d\.\d|^v?\d+\.\d/;

const kindsIn = (texts: string[]): NoteKind[] =>
  texts.flatMap((text) => KINDS.find(([, pattern]) => pattern.test(text.replaceAll('_', ' ')))?.[0] ?? []);

function kindsOfNews(file: FilePatch): NoteKind[] {
  const stated = linesOf([file], '+').flatMap((line) => STATED.exec(line)?.slice(1).find(Boolean) ?? []);
  // `fix-new-parser.yml` only describes the change, so a statement inside outranks the name.
  const named = posix.basename(file.path).replace(/patch|minor|major/g, '');
  return kindsIn(stated.length ? stated : named.split(/[._]/));
}

/** A release writes the whole section, and is no fix itself. */
function kindsOfEntries(file: FilePatch): NoteKind[] {
  if (linesOf([file], '+').some((line) => VERSION_HEADING.test(line))) return [];
  const headings = file.hunks.flatMap((hunk, i) => {
    const end = hunk.findLastIndex(({ sign, text }) => sign === '+' && /\w/.test(text));
    const isOnlyAdded = end >= 0 && hunk.every(({ sign }) => sign !== '-');
    const above = [file.headings[i] ?? '', ...hunk.slice(0, end).map(({ text }) => text)];
    const last = above.findLast((text) => HEADING.test(text) || VERSION_HEADING.test(text)) ?? '';
    return (isOnlyAdded && HEADING.exec(last)?.[1]) || [];
  });
  return kindsIn(headings);
}

/** Each kind that the change's notes state, with the file. */
export function noteKinds(files: FilePatch[]): Map<NoteKind, string> {
  const kindsOf = (file: FilePatch): NoteKind[] => {
    if (kindOfPath(file.path) === 'changelog') return kindsOfEntries(file);
    return kindOfPath(file.path) === 'news' && file.status === 'added' ? kindsOfNews(file) : [];
  };
  return new Map(files.flatMap((file) => kindsOf(file).map((kind): [NoteKind, string] => [kind, file.path])));
}
