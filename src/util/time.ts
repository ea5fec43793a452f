// Times are in seconds, as in git.
import { memoize } from 'es-toolkit/function';

export const MILLISECONDS = 1000;
export const MINUTE = 60;
const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
export const MONTH = 30 * DAY;
export const YEAR = 365 * DAY;

const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ['year', YEAR],
  ['month', MONTH],
  ['week', WEEK],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
];

// Made on first use, because loading the locale's data would slow down every commit hook.
const formatOf = memoize((style: Intl.RelativeTimeFormatStyle) => new Intl.RelativeTimeFormat('en', { style }));

export const nowInSeconds = (): number => Date.now() / MILLISECONDS;

function relativeTime(time: number, now: number, style: Intl.RelativeTimeFormatStyle): string {
  const [unit, length] = UNITS.find(([, seconds]) => now - time >= seconds) ?? [];
  return unit && length ? formatOf(style).format(-Math.floor((now - time) / length), unit) : 'just now';
}

export const ago = (time: number, now = nowInSeconds()): string => relativeTime(time, now, 'long');

/** For narrow places: "3d", "2mo". */
export const shortAgo = (time: number, now = nowInSeconds()): string =>
  relativeTime(time, now, 'narrow').replace(/ ago$/, '');

export const isoDate = (time: number): string =>
  new Date(time * MILLISECONDS).toISOString().slice(0, 'YYYY-MM-DD'.length);
