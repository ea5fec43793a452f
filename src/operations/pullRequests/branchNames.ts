// The names of the branches that pull requests are made from.

const MOST_WORDS = 5;
const FILLER = /^(an?|the|of|to|in|on|for|is|are|when|with|and)$/;
/** A ref is a file. Its name holds 255 bytes, and on Windows its whole path 260 characters. */
const LONGEST_SLUG_BYTES = 60;
const LONGEST_PART_BYTES = 200;

function clippedTo(bytes: number, text: string): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return read < text.length ? text.slice(0, read).replace(/[-.]+$/, '') : text;
}

/** A few words of a subject. */
export function slugOf(subject: string): string {
  const said = subject.toLowerCase().replace(/^fix\S*\s+/, '');
  const words = said.match(/[\p{L}\p{M}\p{N}]+/gu)?.filter((word) => !FILLER.test(word)) ?? [];
  return clippedTo(LONGEST_SLUG_BYTES, words.slice(0, MOST_WORDS).join('-')) || 'change';
}

export const mergeUpBranch = (from: string, base: string): string => `merge-up/${from}-into-${base}`;

const storable = (name: string): string =>
  name
    .split('/')
    .map((part) => clippedTo(LONGEST_PART_BYTES, part))
    .join('/');

const flattened = (name: string): string => storable(name.replaceAll('/', '-'));

/** The name, with a number where it is taken. Some file systems ignore case. */
export function freeName(wanted: string, names: string[]): string {
  const taken = names.map((name) => name.toLowerCase());
  // Git cannot have both a branch `fix` and a branch `fix/crash`.
  const isUnderBranch = taken.some((name) => wanted.toLowerCase().startsWith(`${name}/`));
  const stem = isUnderBranch ? flattened(wanted) : storable(wanted);
  for (let number = 1; ; number++) {
    const name = number > 1 ? `${stem}-${number}` : stem;
    if (!taken.some((other) => `${other}/`.startsWith(`${name.toLowerCase()}/`))) return name;
  }
}

/** Whether `freeName` could have made `name` from `wanted`. */
export const isVariantOf = (wanted: string, name: string): boolean =>
  [storable(wanted), flattened(wanted)].some(
    (stem) => name.startsWith(stem) && /^(-\d+)?$/.test(name.slice(stem.length)),
  );

export const describeTaken = (remote: string, name: string, other: string): string =>
  `The name ${name} is taken on ${remote}, so the branch is called ${other} there.`;
