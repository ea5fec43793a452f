// Adds a change's own entry to the target's changelog, under the heading that is open there.
import type { LineEdit } from '../../git/lineDiff';
import { hasItem } from './lists';
import type { Splice } from './splices';
import { bare, isBlank, isTelling } from './text';

const UNDERLINE = /^(={3,}|-{3,}|~{3,}|\^{3,})\s*$/;
const NAMES_VERSION = /\d+\.(\d+|x)|unreleased|upcoming|in development/i;
const OPEN = /unreleased|upcoming|in development|not yet|tbd|x{2}|YYYY|MM-DD|\?\?|-dev\b|snapshot/i;
const DATE = /\d{4}-\d\d-\d\d|\b(19|20)\d\d\b/;
const ENTRY = /^ {0,2}([-*+] |#\d|\d+\. )/;
const LINES_SAMPLED = 200;

interface Heading {
  line: number;
  /** The line after it, and after its underline. */
  end: number;
  text: string;
  isVersion: boolean;
}

function headingsOf(lines: string[]): Heading[] {
  return lines.flatMap((text, line) => {
    const isUnderlined = !isBlank(text) && !UNDERLINE.test(text) && UNDERLINE.test(lines[line + 1] ?? '');
    const isPlain = /^(version |v|\[)?\d+\.\d+\S*( +[-(].*)?:?$/i.test(text);
    if (!isUnderlined && !isPlain && !/^#+ /.test(text)) return [];
    return { line, end: line + (isUnderlined ? 2 : 1), text, isVersion: NAMES_VERSION.test(text) };
  });
}

/** The lines of the version that is being prepared. Missing where the first heading is that of a release. */
function openSection(lines: string[]): { start: number; end: number; isSure: boolean } | undefined {
  const [first, second] = headingsOf(lines).filter(({ isVersion }) => isVersion);
  if (!first || lines.slice(0, first.line).some((line) => ENTRY.test(line)))
    return { start: 0, end: first?.line ?? lines.length, isSure: true };
  const title = lines
    .slice(first.line, first.end + 2)
    .filter((line) => !ENTRY.test(line))
    .join(' ');
  return OPEN.test(title) || !DATE.test(title)
    ? { start: first.end, end: second?.line ?? lines.length, isSure: OPEN.test(title) }
    : undefined;
}

const withoutOuterBlanks = (lines: string[]): string[] =>
  lines.slice(
    lines.findIndex((line) => !isBlank(line)),
    lines.findLastIndex((line) => !isBlank(line)) + 1,
  );

export interface ChangelogEdit extends Splice {
  /** The target had an open heading for it. */
  hasPlace: boolean;
}

/** Undefined unless the edit adds whole entries to the open section of `changed`. */
export function placeEntry(
  changed: string[],
  { start, end, newStart, newEnd }: LineEdit,
  target: string[],
): ChangelogEdit | undefined {
  const source = openSection(changed);
  const headings = headingsOf(changed);
  const inEdit = headings.filter(({ line }) => line >= newStart && line < newEnd);
  const from = inEdit.at(-1)?.end ?? newStart;
  const entry = withoutOuterBlanks(changed.slice(from, newEnd));
  const isOneGroup = !changed.slice(newStart, inEdit.at(-1)?.line ?? newStart).some((line) => ENTRY.test(line));
  if (start !== end || !source || from < source.start || from > source.end || !isOneGroup) return undefined;
  if (!entry.some(isTelling) || /^\s{2,}/.test(entry[0] ?? '')) return undefined;
  if (entry.filter(isTelling).every((line) => hasItem(target, line)))
    return { start: 0, end: 0, lines: [], hasPlace: true };

  const group = headings.findLast(({ line }) => line < from && line >= source.start);
  const isFirst = !changed.slice(group?.end ?? source.start, from).some((line) => ENTRY.test(line));
  const isSetApart = isBlank(changed[from - 1]) && (isBlank(changed[newEnd - 1]) || isBlank(changed[newEnd]));
  const groupLines = group
    ? [...changed.slice(group.line, group.end), ...(isBlank(changed[group.end]) ? [''] : [])]
    : [];
  const section = openSection(target);
  if (!section) {
    const at = headingsOf(target).find(({ isVersion }) => isVersion)?.line ?? 0;
    return { start: at, end: at, lines: [...groupLines, ...entry, ''], hasPlace: !source.start && !group };
  }
  const hasPlace = section.isSure && ENTRY.test(entry[0] ?? '');
  const inSection = headingsOf(target).filter(({ line }) => line >= section.start && line < section.end);
  const same = group && inSection.find(({ text }) => bare(text) === bare(group.text));
  if (group && !same && group.line > 0) {
    const at = afterLastText(target, section.start, section.end);
    return { start: at, end: at, lines: ['', ...groupLines, ...entry], hasPlace };
  }
  const first = same?.end ?? section.start;
  const last = inSection.find(({ line }) => line >= first && same)?.line ?? section.end;
  const top = target.findIndex((line, i) => i >= first && i < last && ENTRY.test(line));
  const hasGaps =
    top < 0 ? isSetApart : entriesAreSetApart([...target.slice(0, LINES_SAMPLED), ...changed.slice(0, LINES_SAMPLED)]);
  if (isFirst && top >= 0) return { start: top, end: top, lines: hasGaps ? [...entry, ''] : entry, hasPlace };
  const at = afterLastText(target, first, last);
  const gap = at > 0 && (hasGaps || top < 0) ? [''] : [];
  return { start: at, end: at, lines: [...gap, ...entry, ...(isBlank(target[at]) ? [] : [''])], hasPlace };
}

const afterLastText = (lines: string[], start: number, end: number): number =>
  start + lines.slice(start, end).findLastIndex((line) => !isBlank(line)) + 1;

/** Whether most entries have an empty line before them. */
function entriesAreSetApart(lines: string[]): boolean {
  const entries = lines.flatMap((line, i) => (ENTRY.test(line) ? i : []));
  const following = entries.filter((at, i) => i > 0 && !headingsOf(lines.slice(entries[i - 1], at)).length);
  return following.filter((at) => isBlank(lines[at - 1])).length * 2 > following.length;
}
