// Finds the dates in a line, and writes another day in the same way.

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const SHORT = 3;

const anyOf = (names: string[]): string => [...names, ...names.map((name) => name.slice(0, SHORT))].join('|');
const [MONTH, WEEKDAY] = [`(?:${anyOf(MONTHS)})`, `(?:${anyOf(WEEKDAYS)})`];
const [YEAR, DAY] = [String.raw`(?:19|20)\d\d`, String.raw`\d\d?(?:st|nd|rd|th)?`];
const FORMS = [
  String.raw`${YEAR}[-./]\d\d[-./]\d\d`,
  String.raw`\d\d[-./]\d\d[-./]${YEAR}`,
  String.raw`(?:${WEEKDAY},? )?(?:${MONTH}\.? {1,2}${DAY},? |${DAY}[ -]${MONTH},?[ -]|${MONTH},? )${YEAR}`,
];
export const DATE = new RegExp(String.raw`\b(?:${FORMS.join('|')})(?:[ T]\d\d:\d\d(?::\d\d)?Z?)?(?!\d)`, 'g');
const PART = new RegExp(String.raw`\d\d:\d\d(?::\d\d)?Z?|${MONTH}|${WEEKDAY}|\d+(?:st|nd|rd|th)?`, 'g');
const PADDED_DAY = new RegExp(String.raw`${MONTH} 0\d|\b0\d[ -]${MONTH}`);

const twoDigits = (number: number): string => String(number).padStart(2, '0');

function ordinalOf(day: number): string {
  const rule = new Intl.PluralRules('en', { type: 'ordinal' }).select(day);
  return { one: 'st', two: 'nd', few: 'rd' }[rule as string] ?? 'th';
}

/** The year first, or else whichever order the old numbers allow. Dots and dashes usually go with the day first. */
function isMonthFirst(date: string): boolean {
  const [first = 0, second = 0] = date.match(/\d+/g)?.map(Number) ?? [];
  if (new RegExp(`^${YEAR}`).test(date) || second > MONTHS.length) return true;
  return first <= MONTHS.length && date.includes('/');
}

function timeLike(time: string, now: Date): string {
  const clock = time.endsWith('Z') ? (now.toISOString().split('T')[1] ?? '') : now.toTimeString();
  return time.replace(/[\d:]+/, ({ length }) => clock.slice(0, length));
}

/** `sample` is a text with more such dates, since the 23rd does not show how the 3rd is written. */
export function dateLike(date: string, now: Date, sample = ''): string {
  const hasName = new RegExp(MONTH).test(date);
  const numbers = [now.getMonth() + 1, now.getDate()];
  if (!isMonthFirst(date)) numbers.reverse();
  // Whether "May" is short shows only in the name beside it.
  const isShort = date.match(/[A-Z][a-z]+/g)?.some((name) => ![...MONTHS, ...WEEKDAYS].includes(name));
  const nameLike = (old: string, names: string[], at: number): string =>
    names[at]?.slice(0, names.includes(old) && !(isShort && old.length === SHORT) ? undefined : SHORT) ?? old;
  return date.replace(PART, (part) => {
    if (part.includes(':')) return timeLike(part, now);
    if (new RegExp(`^${YEAR}$`).test(part)) return String(now.getFullYear());
    if (new RegExp(MONTH).test(part)) return nameLike(part, MONTHS, now.getMonth());
    if (new RegExp(WEEKDAY).test(part)) return nameLike(part, WEEKDAYS, now.getDay());
    if (!hasName) return twoDigits(numbers.shift() ?? 0);
    if (/\D/.test(part)) return `${now.getDate()}${ordinalOf(now.getDate())}`;
    return PADDED_DAY.test(date + sample) ? twoDigits(now.getDate()) : String(now.getDate());
  });
}
