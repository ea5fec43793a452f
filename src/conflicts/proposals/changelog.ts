// Adds a change's own entry to the target's changelog, under the heading that is open there.
import type { LineEdit } from '../../util/edits';
import { ENTRY, headingsOf } from '../../syntax/changelog';
import { hasItem } from './lists';
import type { Splice } from './splices';
import { bare, isBlank, isTelling } from './text';

const LINES_SAMPLED = 200;

interface Section {
  start: number;
  end: number;
  /** Its heading says that it is not released. */
  isSure: boolean;
}

/** The lines of the versions that are being prepared. Empty where the first heading is that of a release. */
function openSections(lines: string[]): Section[] {
  const releases = headingsOf(lines).filter(({ release }) => release);
  const [first] = releases;
  if (!first || lines.slice(0, first.line).some((line) => ENTRY.test(line)))
    return [{ start: 0, end: first?.line ?? lines.length, isSure: true }];
  return releases.flatMap(({ release, end }, i) =>
    release === 'open' || (release === 'undated' && !i)
      ? { start: end, end: releases[i + 1]?.line ?? lines.length, isSure: release === 'open' }
      : [],
  );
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

/** Undefined unless the edit adds whole entries to an open section of `changed`. */
export function placeEntry(
  changed: string[],
  { start, end, newStart, newEnd }: LineEdit,
  target: string[],
): ChangelogEdit | undefined {
  const headings = headingsOf(changed);
  const inEdit = headings.filter(({ line }) => line >= newStart && line < newEnd);
  const from = inEdit.at(-1)?.end ?? newStart;
  const source = openSections(changed).find((section) => from >= section.start && from <= section.end);
  const entry = withoutOuterBlanks(changed.slice(from, newEnd));
  const isOneGroup = !changed.slice(newStart, inEdit.at(-1)?.line ?? newStart).some((line) => ENTRY.test(line));
  if (start !== end || !source || !isOneGroup) return undefined;
  if (!entry.some(isTelling) || /^\s{2,}/.test(entry[0] ?? '')) return undefined;
  if (entry.filter(isTelling).every((line) => hasItem(target, line)))
    return { start: 0, end: 0, lines: [], hasPlace: true };

  const group = headings.findLast(({ line }) => line < from && line >= source.start);
  const isFirst = !changed.slice(group?.end ?? source.start, from).some((line) => ENTRY.test(line));
  const isSetApart = isBlank(changed[from - 1]) && (isBlank(changed[newEnd - 1]) || isBlank(changed[newEnd]));
  const groupLines = group
    ? [...changed.slice(group.line, group.end), ...(isBlank(changed[group.end]) ? [''] : [])]
    : [];
  const [section] = openSections(target);
  if (!section) {
    const at = headingsOf(target).find(({ release }) => release)?.line ?? 0;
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
