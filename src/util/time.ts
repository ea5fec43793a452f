// Times are in seconds, as in git.
import { count } from './words';

export const DAY = 86_400;
const UNITS = { year: 365 * DAY, month: 30 * DAY, week: 7 * DAY, day: DAY, hour: 3600, minute: 60 };

export function ago(time: number, now = Date.now() / 1000): string {
  const unit = Object.entries(UNITS).find(([, length]) => now - time >= length);
  return unit ? `${count(Math.floor((now - time) / unit[1]), unit[0])} ago` : 'just now';
}

/** For narrow places: "3d", "2mo". */
export const shortAgo = (time: number): string => ago(time).replace(/ (mo|[a-z])\w* ago$/, '$1');

export const isoDate = (time: number): string => new Date(time * 1000).toISOString().slice(0, 10);
