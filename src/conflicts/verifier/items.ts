// Checks the imports, functions, keys and entries that a change adds or removes. They need a block, and no position.
import { differenceBy, groupBy } from 'es-toolkit/array';
import { blocksAround, type Block, type Outline, type PlacedLine } from '../../syntax/outline';
import { areSame, describeLines, eachVersion, keyOf, type FourVersions, type FileSetting } from './versions';

export interface ItemsChecked {
  doubt?: string;
  /** The other lines, whose order counts. */
  rest: FourVersions<PlacedLine[]>;
}

/** The outermost of those that `other` lacks. One of several like blocks is known only by its position. */
function itemsOnlyIn(own: Outline, other: Outline, isRepeated: (block: Block) => boolean): Set<string> {
  const keys = new Set<string>();
  for (const { block } of own.lines) {
    const blocks = other.has(block) ? [] : blocksAround(block);
    const at = blocks.findIndex((each) => each.isItem && !other.has(each));
    const item = blocks[at];
    if (item && !blocks.slice(0, at).some(isRepeated)) keys.add(item.key);
  }
  return keys;
}

function itemAround(block: Block | undefined, keys: Set<string>): string | undefined {
  return block && (keys.has(block.key) ? block.key : itemAround(block.parent, keys));
}

/** An entry brings its heading along where the target has none, and uses the target's where it has. */
function headingsThatMayCome({ base, target, changed }: FourVersions<PlacedLine[]>): Set<string> {
  const headings = changed.filter(({ role }) => role === 'heading');
  return new Set([base, target].flatMap((side) => differenceBy(headings, side, keyOf).map(keyOf)));
}

export function checkItems(
  outlines: FourVersions<Outline>,
  isRepeated: (block: Block) => boolean,
  { branch }: FileSetting,
): ItemsChecked {
  const added = itemsOnlyIn(outlines.changed, outlines.base, isRepeated);
  const removed = itemsOnlyIn(outlines.base, outlines.changed, isRepeated);
  const all = new Set([...added, ...removed]);
  const items = eachVersion(outlines, ({ lines }) => groupBy(lines, ({ block }) => itemAround(block, all) ?? ''));
  const others = eachVersion(items, (byItem) => byItem[''] ?? []);
  const headings = headingsThatMayCome(others);
  const rest = eachVersion(others, (lines) => lines.filter(({ key }) => !headings.has(key)));

  const doubtAbout = (key: string): string | undefined => {
    const { base, target, changed, result } = eachVersion(items, (byItem) => byItem[key] ?? []);
    if (added.has(key)) {
      if (target.length && !areSame(target, changed))
        return `Both sides add ${describeLines(changed)}, each in its own way.`;
      return areSame(result, changed)
        ? undefined
        : `The result lacks ${describeLines(changed)}, or has it in another place.`;
    }
    if (target.length && !areSame(target, base))
      return `The change removes ${describeLines(base)}, which reads differently on ${branch}.`;
    if (result.length) return `The result still has ${describeLines(result)}, which the change removes.`;
    const isOnlyImport = base.every(({ role }) => role === 'import');
    return target.length || isOnlyImport
      ? undefined
      : `The change removes ${describeLines(base)}, which ${branch} may have elsewhere.`;
  };
  const [lostHeading] = differenceBy(
    others.target.filter(({ key }) => headings.has(key)),
    others.result,
    keyOf,
  );
  const doubt = [...all].map(doubtAbout).find(Boolean);
  return { rest, doubt: doubt ?? (lostHeading && `The result lacks ${branch}’s ${describeLines([lostHeading])}.`) };
}
