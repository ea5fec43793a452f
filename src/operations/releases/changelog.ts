// Closes a changelog's open section in the way that an earlier release did.
import { isBlank, readable } from '../../conflicts/proposals/text';
import { ENTRY, headingsOf, type Heading } from '../../syntax/changelog';
import { DATE } from './habits/dates';
import type { PastRelease } from './habits/pastReleases';
import { namesVersion, restamp, type Version } from './habits/spellings';
import type { VersionEdit } from './setVersion';

const RULE = /^([=~^-])\1{2,}\s*$/;
const NOT_OUT = /unreleased|not yet|\btb[ad]\b|in development/i;
const LINK = /^\[([^\]]+)\]: /;
/** A date, or the word that stands for it, may have a short line of its own just below the heading. */
const DATE_LINE = { within: 3, length: 60 };

interface Span {
  start: number;
  end: number;
}

/** The part of a changelog that a release writes. */
export interface NotesSection extends Span {
  /** The lines before the entries. Missing where the section is closed already. */
  heading?: string[];
  entries: string[];
  gapBelow: string[];
  /** What the earlier release has in its section. */
  example: string[];
}

const hasDate = (lines: string[]): boolean => lines.some((line) => line.search(DATE) >= 0);

/** A heading with its rules and its date. */
function spanOf(lines: string[], { line, end }: Heading): Span {
  const isRuledAbove =
    RULE.test(lines[line - 1] ?? '') && lines[line - 1] === lines[line + 1] && isBlank(lines[line - 2]);
  const below = lines.slice(end, end + DATE_LINE.within);
  const at = below.findIndex((each) => !isBlank(each));
  const text = below[at] ?? '';
  const isOwn =
    text.length <= DATE_LINE.length && !ENTRY.test(text) && !headingsOf(below.slice(at)).some((each) => !each.line);
  const isDate = isOwn && (hasDate([text]) || NOT_OUT.test(text));
  return { start: line - Number(isRuledAbove), end: isDate ? end + at + 1 : end };
}

/** The empty lines above, the rest, and the empty lines below. */
function inThree(lines: string[]): [string[], string[], string[]] {
  const [first, last] = [lines.findIndex((line) => !isBlank(line)), lines.findLastIndex((line) => !isBlank(line))];
  return first < 0 ? [[], [], lines] : [lines.slice(0, first), lines.slice(first, last + 1), lines.slice(last + 1)];
}

const releasesIn = (lines: string[]): Heading[] => headingsOf(lines).filter(({ release }) => release);

function versionPairs({ version, earlier }: PastRelease, next: Version): [Version, Version][] {
  return [[version, next], ...(earlier ? [[earlier.version, version] satisfies [Version, Version]] : [])];
}

/** A rule that was as long as its title is so again. */
function headingLike(old: string[], title: string, stamp: (line: string) => string): string[] {
  const width = readable(stamp(title)).length;
  return old.map((line) =>
    RULE.test(line) && line.length === readable(title).length ? line.charAt(0).repeat(width) : stamp(line),
  );
}

interface EarlierSection {
  title: string;
  heading: string[];
  above: string[];
  /** The open section that the release left above its own. */
  reopened: string[];
  parts: ReturnType<typeof inThree>;
}

function exampleIn(lines: string[], { version, earlier }: PastRelease): EarlierSection | undefined {
  const headings = releasesIn(lines);
  const at = headings.findIndex(({ text }) => namesVersion(text, version));
  const [previous, own, next] = [headings[at - 1], headings[at], headings[at + 1]];
  const isOldestFirst = previous && earlier && namesVersion(previous.text, earlier.version);
  if (!own || isOldestFirst || own.release === 'open') return undefined;
  const { start, end } = spanOf(lines, own);
  const reopened = previous?.release === 'open' ? lines.slice(spanOf(lines, previous).start, start) : [];
  const [gapAbove, entries, gapBelow] = inThree(lines.slice(end, next && spanOf(lines, next).start));
  return {
    title: own.text,
    heading: lines.slice(start, end),
    above: lines.slice(0, start),
    reopened: reopened.filter((line) => !ENTRY.test(line)),
    parts: [entries.length ? gapAbove : [''], entries.filter((line) => !LINK.test(line)), next ? gapBelow : ['']],
  };
}

/** Where entries stand above the last release with no heading of their own. */
function firstLooseEntry(lines: string[], { above }: EarlierSection): number {
  const groups = headingsOf(lines).map(({ line }) => line);
  const at = lines.findIndex((line, i) => (ENTRY.test(line) || (i > 0 && groups.includes(i))) && !above.includes(line));
  return at < 0 ? lines.length : at;
}

/** `then` is the file as `model` had it. Undefined where that shows no section of its own. */
export function findSection(
  lines: string[],
  then: string[],
  model: PastRelease,
  edit: VersionEdit,
): NotesSection | undefined {
  const example = exampleIn(then, model);
  const headings = releasesIn(lines);
  const isNew = ({ text }: Heading): boolean => namesVersion(text, edit.version);
  const isOut = (each: Heading): boolean => each.release !== 'open' && !isNew(each);
  const last =
    headings.find((each) => isOut(each) && each.release === 'out') ??
    headings.find((each) => isOut(each) && namesVersion(each.text, model.version));
  if (!example || !last) return undefined;
  const end = spanOf(lines, last).start;
  // The file's title may name the line, and is no section.
  const isTitle = ({ release, text }: Heading): boolean => release !== 'open' && example.above.includes(text);
  const above = headings.filter((each) => each.line < last.line && !isTitle(each));
  const open = above.find(isNew) ?? above.at(-1);
  const loose = firstLooseEntry(lines.slice(0, end), example);
  const old = open ? spanOf(lines, open) : { start: loose, end: loose };
  const [, entries, gapBelow] = inThree(lines.slice(old.end, end));
  const [gapAbove, earlier, usualGap] = example.parts;
  const section = { start: old.start, end, entries, gapBelow: entries.length ? gapBelow : usualGap, example: earlier };
  const isDated = hasDate(lines.slice(old.start, old.end)) || !hasDate(example.heading);
  if (open && isNew(open) && open.release !== 'open' && isDated) return section;
  const stamp = (line: string): string => restamp(line, versionPairs(model, edit.version), edit.now, then.join('\n'));
  const reopened = open === above[0] ? example.reopened : [];
  return { ...section, heading: [...reopened, ...headingLike(example.heading, example.title, stamp), ...gapAbove] };
}

/** The addresses at the end: the open section's starts at the new release, which gets one of its own. */
function withLinks(lines: string[], model: PastRelease, { version, now }: VersionEdit): string[] {
  const labelOf = (line: string): string => LINK.exec(line)?.[1] ?? '';
  if (lines.some((line) => namesVersion(labelOf(line), version))) return lines;
  return lines.flatMap((line) => {
    const moved = (): string => restamp(line, versionPairs(model, version), now);
    if (NOT_OUT.test(labelOf(line))) return moved();
    return namesVersion(labelOf(line), model.version) ? [moved(), line] : line;
  });
}

export function closeSection(lines: string[], section: NotesSection, model: PastRelease, edit: VersionEdit): string[] {
  const { start, end, heading, entries, gapBelow } = section;
  if (!heading) return lines;
  const written = entries.length ? [...heading, ...entries] : [...inThree(heading)[1]];
  return withLinks([...lines.slice(0, start), ...written, ...gapBelow, ...lines.slice(end)], model, edit);
}

/** Puts the open section that a commit once added, without its entries, above the newest release. */
export function withOpenSection(lines: string[], added: string[], stamp: (line: string) => string): string[] {
  const [[heading], [newest]] = [releasesIn(added), releasesIn(lines)];
  if (!heading || heading.release === 'out' || !newest || newest.release === 'open') return lines;
  const section = headingLike(
    added.filter((line) => !ENTRY.test(line)),
    heading.text,
    stamp,
  );
  const [above, middle, below] = inThree(section);
  return lines.toSpliced(spanOf(lines, newest).start, 0, ...middle, ...above, ...below);
}
