// The blocks whose first line a change rewrites, as when it alters a condition. They stay the same blocks.
import type { Aliases, Block, Outline } from '../../syntax/outline';
import { append } from '../../util/lists';
import { saysSomething } from './versions';

const MOST_COMPARED = 50;

/** The outermost blocks that `other` lacks, each with its lines. */
function blocksOnlyIn(own: Outline, other: Outline): [Block, string[]][] {
  const lines = new Map<Block, string[]>();
  for (const line of own.lines.filter((each) => !other.has(each.block) && saysSomething(each))) {
    let { block } = line;
    while (block.parent && !other.has(block.parent)) block = block.parent;
    if (!block.isItem) append(lines, block, line.text);
  }
  return [...lines].slice(0, MOST_COMPARED);
}

const firstWord = ({ label }: Block): string | undefined => /\w+/.exec(label)?.[0];

export function rewordedBlocks(base: Outline, changed: Outline): Aliases {
  const gone = blocksOnlyIn(base, changed);
  const aliases = new Map<string, string>();
  for (const [block, [first = '', ...lines]] of blocksOnlyIn(changed, base)) {
    const inside = new Set(lines);
    const [only, other] = gone.filter(
      ([old, [oldFirst = '', ...oldLines]]) =>
        old.parent?.key === block.parent?.key &&
        firstWord(old) === firstWord(block) &&
        // Otherwise one has been put around the other.
        !inside.has(oldFirst) &&
        !oldLines.includes(first) &&
        2 * oldLines.filter((line) => inside.has(line)).length > oldLines.length,
    );
    if (only && !other && ![...aliases.values()].includes(only[0].key)) aliases.set(block.key, only[0].key);
  }
  return aliases;
}
