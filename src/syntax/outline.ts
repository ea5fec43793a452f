// A file as lines that each know their place: the functions, blocks, keys or headings that they are under.

export interface Block {
  /** Its label after those of the blocks around it. The same in each version of the file that has this block. */
  key: string;
  /** A name, or the line that opens it. */
  label: string;
  parent?: Block;
  /** Its order among its siblings means nothing, as for an import, a function or a key. */
  isItem: boolean;
}

export interface PlacedLine {
  /** From 0. */
  row: number;
  /** Without the white space that means nothing. */
  text: string;
  /** The innermost one, which may be the one that it opens. */
  block: Block;
  /** Its block's key and its text. The same text in another block is another line. */
  key: string;
  role?: 'comment' | 'import' | 'heading';
}

/** A hash, a date or a number with dots. A plain number is none. */
export const VERSION =
  /\b(?=[a-f]*\d)[0-9a-f]{7,64}\b|\b\d{4}-\d\d-\d\d(?:T[\d:]+Z?)?|(?<![\w.])v?\d+(?:\.(?:\d+|x))+(?:[-+.]?[A-Za-z][\w.-]*)?|(?<=@)v\d+\b/g;
const LONGEST_LABEL = 300;

/** For the key that a block would get: the one that it gets in its place. */
export type Aliases = ReadonlyMap<string, string>;

export class Outline {
  readonly root: Block = { key: '', label: '', isItem: false };
  /** Without the empty ones. */
  readonly lines: PlacedLine[] = [];
  /** The keys that several blocks have. */
  readonly repeated = new Set<string>();
  private readonly keys = new Set<string>();

  constructor(private readonly aliases: Aliases = new Map()) {}

  /** A block that is known by its first line stays the same when a version in that line changes. */
  open(parent: Block, label: string, isItem = false): Block {
    const own = `${parent.key}\n${isItem ? label : label.slice(0, LONGEST_LABEL).replace(VERSION, '0')}`;
    const key = this.aliases.get(own) ?? own;
    (this.keys.has(key) ? this.repeated : this.keys).add(key);
    return { key, label, parent, isItem };
  }

  add(row: number, text: string, block: Block, role?: PlacedLine['role']): void {
    this.lines.push({ row, text, block, key: `${block.key}\0${text}`, role });
  }

  has({ key }: Block): boolean {
    return !key || this.keys.has(key);
  }
}

/** The outermost first, without the file itself. */
export const blocksAround = (block: Block): Block[] => (block.parent ? [...blocksAround(block.parent), block] : []);
