// The ways in which a project writes a version, and texts in which it can be exchanged for another.
import { escapeRegExp } from 'es-toolkit/string';
import { DATE, dateLike } from './dates';

export type Version = readonly number[];

/** Undefined where the version cannot be written so. */
type Spelling = (version: Version) => string | undefined;

export interface Slot {
  start: number;
  end: number;
  /** Missing for a date. */
  spell?: Spelling;
}

/** A text with the places in it that change from one release to the next, in order. */
export interface Template {
  text: string;
  slots: Slot[];
}

export const PATCH = 2;
const [HEX, HUNDRED] = [16, 100];
/** Such as `-SNAPSHOT`, `.dev0` or `rc1`. */
const SUFFIX = String.raw`(?:[-.+~_]?[a-z][\w.+-]{0,30})?`;
const ANY_VERSION = String.raw`\d[\w.]{0,20}`;
const ANY_DATE = `[^"'<>]{1,40}`;

export const inFull = ([major = 0, minor = 0, patch = 0, ...more]: Version): number[] => [major, minor, patch, ...more];

export function nextPatch(version: Version): Version {
  const [major = 0, minor = 0, patch = 0] = version;
  return [major, minor, patch + 1];
}

const joined =
  (separator: string): Spelling =>
  (version) =>
    inFull(version).join(separator);

/** As one number, with so many digits for each part after the first: 7.1.5 as 70105. */
const packed =
  (widths: number[], radix?: number): Spelling =>
  (version) => {
    const parts = widths.map((width, i) => (version[i + 1] ?? 0).toString(radix).padStart(width, '0'));
    const fits = parts.every(({ length }, i) => length === widths[i]);
    return fits ? [version[0]?.toString(radix), ...parts].join('').replace(/^0+/, '') : undefined;
  };

/** For a package manager that allows only three parts: 8.1.2.1 as 8.1.201. */
const folded: Spelling = ([major, minor, patch = 0, extra = 0]) => `${major}.${minor}.${patch * HUNDRED + extra}`;

const IN_WORDS = [...['.', '_', '-'].map(joined), (version: Version): string => version.join('.')];
const IN_CODE = [...IN_WORDS, ...[',', ', ', '\\.'].map(joined), folded];
const WIDTHS = ['22', '33', '23', '222', '11'].map((widths) => [...widths].map(Number));
const [DECIMAL, HEXADECIMAL] = [undefined, HEX].map((radix) => WIDTHS.map((widths) => packed(widths, radix)));

/** A number by itself counts only in a line that calls it a part of the version. */
const PART_NAMES = [/major/i, /minor/i, /patch|tiny|micro|fix|rel|rev|sub|point|maint|build|vers/i, /pre|tweak|build/i];
const ALONE = PART_NAMES.map(
  (_, part): Spelling =>
    (version) =>
      inFull(version)[part]?.toString(),
);

export const isFourthPart = ({ spell }: Slot): boolean => spell === ALONE.at(-1);
export const isVersionSlot = ({ spell }: Slot): boolean => !!spell;

function addSlots(slots: Slot[], text: string, pattern: RegExp, spell?: Spelling): void {
  for (const { index: start, 0: found } of text.matchAll(pattern)) {
    const end = start + found.length;
    if (!slots.some((other) => other.start < end && start < other.end)) slots.push({ start, end, spell });
  }
}

function slotsFor(text: string, version: Version, spellings: Spelling[], taken: Slot[] = []): Slot[] {
  const slots = [...taken];
  for (const spell of spellings) {
    const written = spell(version);
    if (!written || !text.toLowerCase().includes(written)) continue;
    addSlots(slots, text, new RegExp(String.raw`(?<![1-9]0*|\d\.)${escapeRegExp(written)}(?!\d|\.[1-9])`, 'gi'), spell);
  }
  return slots.slice(taken.length);
}

function withDates(text: string, versions: Slot[]): Template {
  const slots = [...versions];
  addSlots(slots, text, DATE);
  return { text, slots: slots.sort((a, b) => a.start - b.start) };
}

/** The part of `text` that `other` does not share with it. */
function changedPart(text: string, other: string): Slot {
  let [start, fromEnd] = [0, 0];
  const shortest = Math.min(text.length, other.length);
  while (start < shortest && text[start] === other[start]) start++;
  while (start + fromEnd < shortest && text.at(-1 - fromEnd) === other.at(-1 - fromEnd)) fromEnd++;
  return { start, end: text.length - fromEnd };
}

/** For a line that a release changed from, or to, `other`. The same number elsewhere in it may be a dependency's. */
export function templateOfLine(text: string, version: Version, other: string): Template {
  const changed = changedPart(text, other);
  const hasChanged = ({ start, end }: Slot): boolean => start <= changed.end && changed.start <= end;
  const numbers = [(/0x/i.test(text) && HEXADECIMAL) || [], DECIMAL ?? []].flat();
  const whole = slotsFor(text, version, [...IN_CODE, ...numbers]);
  if (whole.length) return withDates(text, whole.some(hasChanged) ? whole.filter(hasChanged) : whole);
  const named = ALONE.filter((_, part) => PART_NAMES[part]?.test(text));
  return withDates(text, slotsFor(text, version, named).filter(hasChanged));
}

function filled(
  { text, slots }: Template,
  fill: (slot: Slot) => string,
  keep = (part: string): string => part,
): string {
  const parts = slots.map((slot, i) => keep(text.slice(slots[i - 1]?.end ?? 0, slot.start)) + fill(slot));
  return parts.join('') + keep(text.slice(slots.at(-1)?.end ?? 0));
}

/** Matches the line as it would be for one of the versions, or on the way to one. Without `versions`, for any. */
export function patternOf(template: Template, versions?: Version[]): RegExp {
  const anyOf = (spell: Spelling): string =>
    versions
      ? ['(?!)', ...versions.flatMap((version) => spell(version) ?? []).map(escapeRegExp)].join('|')
      : ANY_VERSION;
  const source = filled(template, ({ spell }) => (spell ? `(?:${anyOf(spell)})${SUFFIX}` : ANY_DATE), escapeRegExp);
  return new RegExp(`^${source}$`, 'i');
}

/** Undefined where the version cannot be written as the template has it. */
export function writtenFor(template: Template, version: Version, now: Date): string | undefined {
  const { text, slots } = template;
  if (slots.some(({ spell }) => spell && !spell(version))) return undefined;
  return filled(template, ({ start, end, spell }) => spell?.(version) ?? dateLike(text.slice(start, end), now));
}

export const namesVersion = (text: string, version: Version): boolean => slotsFor(text, version, IN_WORDS).length > 0;

/** A subject, a heading or an address for a later release: each version becomes its partner, and each date `now`. */
export function restamp(text: string, pairs: [from: Version, to: Version][], now: Date, sample?: string): string {
  const targets = new Map<Slot, Version>();
  for (const [from, to] of pairs)
    for (const slot of slotsFor(text, from, IN_WORDS, [...targets.keys()])) targets.set(slot, to);
  return filled(
    withDates(text, [...targets.keys()]),
    (slot) => slot.spell?.(targets.get(slot) ?? []) ?? dateLike(text.slice(slot.start, slot.end), now, sample),
  );
}
