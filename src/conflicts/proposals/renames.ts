// Names that the two branches spell differently, as the lines that they share show.
import { countBy } from 'es-toolkit/array';
import type { Alignment } from './alignment';
import { bare, namesIn, wordsOf } from './text';
import { wordEdits } from './words';

const MOST_LINES = 12;
const SHORTEST_NAME = 3;

export type Renames = Map<string, string>;

/** What the target has in place of a name that only the base has, if its lines agree on that. */
export function renameOf(name: string, alignment: Alignment): string | undefined {
  const { base, target } = alignment;
  const uses = base.flatMap((line, i) => (line.includes(name) && namesIn(line).includes(name) ? i : []));
  const seen = uses.slice(0, MOST_LINES).flatMap((line) => {
    const other = target[alignment.partnerOf(line) ?? -1];
    const words = wordsOf(base[line] ?? '');
    const edits = other === undefined ? [] : (wordEdits(words, wordsOf(other)) ?? []);
    const replacing = edits.filter(({ start, end }) => end === start + 1 && bare(words[start] ?? '') === name);
    return replacing.map((edit) => bare(edit.words.join(''))).filter((text) => /^[A-Za-z_][\w.]*$/.test(text));
  });
  const [only, ...others] = Object.keys(countBy(seen, (text) => ` ${text}`));
  const renamed = only?.trim();
  const isNew = !base.some((line) => renamed && line.includes(renamed) && namesIn(line).includes(renamed));
  return !others.length && isNew ? renamed : undefined;
}

/** For the names in the added lines. */
export function findRenames(added: string[], alignment: Alignment): Renames {
  const [inBase, inTarget] = [alignment.base, alignment.target].map((lines) => new Set(namesIn(lines.join('\n'))));
  const renames: Renames = new Map();
  for (const name of new Set(namesIn(added.join('\n')))) {
    const renamed =
      name.length >= SHORTEST_NAME && inBase?.has(name) && !inTarget?.has(name) && renameOf(name, alignment);
    if (renamed) renames.set(name, renamed);
  }
  return renames;
}

export const withRenames = (line: string, renames: Renames): string =>
  renames.size ? line.replace(/[A-Za-z_]\w*/g, (name) => renames.get(name) ?? name) : line;
