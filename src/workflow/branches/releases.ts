// What the names of tags say about releases.
import type { ParsedName } from './names';

/** The plain tags are the project's own when at least one in so many is plain. */
const TAGS_PER_PLAIN_ONE = 5;

export interface Release {
  name: string;
  prefix: string;
  version: number[];
  /** False for release candidates and the like. */
  final: boolean;
}

export function parseRelease(name: string): Release | undefined {
  const [, prefix = '', numbers, rest = ''] = /^(\D*)(\d+(?:[._]\d+)+)(.*)$/.exec(name) ?? [];
  if (!numbers) return undefined;
  return { name, prefix, version: numbers.split(/\D/).map(Number), final: /^(\.?(release|final|ga))?$/i.test(rest) };
}

export function compareReleases(a: Release, b: Release): number {
  for (let i = 0; i < Math.max(a.version.length, b.version.length); i++) {
    const difference = (a.version[i] ?? 0) - (b.version[i] ?? 0);
    if (difference) return difference;
  }
  return Number(a.final) - Number(b.final) || (a.name < b.name ? -1 : 1);
}

export const isOnLine = (release: Release, line: ParsedName): boolean =>
  line.kind === 'line' && !line.next && line.version.every((part, i) => release.version[i] === part);

export const highest = (releases: readonly Release[]): Release | undefined =>
  releases.length ? releases.reduce((a, b) => (compareReleases(a, b) > 0 ? a : b)) : undefined;

export const lowest = (releases: readonly Release[]): Release | undefined =>
  releases.length ? releases.reduce((a, b) => (compareReleases(a, b) < 0 ? a : b)) : undefined;

/** Leaves out the tags of side products, such as `plugin@2.0.1` or `gitgui-0.21`, where the project has plain ones. */
export function ownReleases(releases: Release[]): Release[] {
  const plain = releases.filter(({ prefix }) => /^v?$/i.test(prefix));
  return plain.length * TAGS_PER_PLAIN_ONE >= releases.length ? plain : releases;
}
