// The outline of a file without a grammar: by its indentation, its sections and its conditional lines.
import { posix } from 'node:path';
import { grammarOf } from './grammars';
import { Outline, type Aliases, type Block } from './outline';

interface Format {
  files: RegExp;
  comment?: RegExp;
  /** Starts a part of the file, which lasts until the next. */
  section?: RegExp;
  /** Its first group is a key. Keys may stand in any order. */
  key?: RegExp;
}

const HASH = /^#/;
const FORMATS: Format[] = [
  { files: /\.ya?ml(\.dist)?$/, comment: HASH, section: /^---/, key: /^(?!- )("[^"]*"|'[^']*'|[^\s:#][^:#]*):(?: |$)/ },
  { files: /\.json[c5]?$/, comment: /^\/\//, key: /^"([^"]*)" *:/ },
  {
    files: /\.(toml|ini|cfg|conf|properties)$|^\.editorconfig$/,
    comment: /^[#;]/,
    section: /^\[.*\]$/,
    key: /^([\w."'-]+) *=/,
  },
  { files: /^go\.mod$/, comment: /^\/\//, key: /^(?:require )?([\w./~-]+) v\d/ },
  { files: /(requirements|constraints)[\w.-]*\.(txt|in)$/, comment: HASH, key: /^(\w[\w.-]*)/ },
  { files: /^(AUTHORS|CONTRIBUTORS|THANKS|\.mailmap)\b/, comment: HASH, key: /(.+)/ },
  { files: /^\.gitignore$/, comment: HASH, key: /^([^!].*)/ },
  { files: /^(Docker|Container)file|\.dockerfile$/i, comment: HASH, section: /^FROM /i },
  { files: /\.(md|markdown)$/, section: /^#+ / },
  { files: /\.(adoc|asciidoc)$/, section: /^=+ / },
  { files: /\.(xml|html?|\w+proj|props)(\.dist)?$/, comment: /^<!--/ },
  { files: /./, comment: /^(\/\/|\/\*|\*( |\/|$)|#( |$)|-- )/ },
];

/** Of the preprocessor, make and automake. They start at the margin, whatever they are in. */
const CONDITION = { opens: /^(# *if|ifn?(eq|def)\b)/, turns: /^(# *el(se|if)|else\b)/, closes: /^(# *)?endif\b/ };
const HAS_CONDITIONS = /\.(c|cc|cpp|cxx|h|hh|hpp|m|cs|mk|am|in)$|^(GNUm|M|m)akefile/;
/** A preprocessor line or the label of a `goto`. */
const AT_MARGIN = /^(#|\w+:$)/;
const IMPORT = /^(import |from \S+ import |use \S+;$|# *include |require(_relative)? ['"])/;
const CLOSER = /^([)\]}]|<\/|(end|fi|done|esac)\b)/;
/** It opens one of many like elements, and does not say which. */
const NAMELESS = /^([{[-]|<[\w:.-]+>|\[\[.*\]\])$/;
const IDENTITY = /^["<]?(name|id|key|artifactId|path|uses)\b["]? *[:=>]/;
const UNDERLINE = /^([=~^-])\1{2,}$/;
const LOOK_AHEAD = 6;
const TAB = 8;

/** YAML lets a list stand at the depth of its key. */
const depthOf = (line: string): number =>
  (/^[ \t]*/.exec(line)?.[0] ?? '').replaceAll('\t', ' '.repeat(TAB)).length + (/^ *-( |$)/.test(line) ? 0.5 : 0);

export const isKnownFormat = (path: string): boolean => formatOf(path) !== FORMATS.at(-1);
const formatOf = (path: string): Format | undefined => FORMATS.find(({ files }) => files.test(posix.basename(path)));

interface Opened {
  block: Block;
  depth: number;
}

export function outlineByIndentation(path: string, source: string, aliases?: Aliases): Outline {
  const { comment, section, key } = formatOf(path) ?? {};
  const [hasConditions, isC] = [HAS_CONDITIONS.test(posix.basename(path)), grammarOf(path) === 'cpp'];
  const lines = source.split('\n').flatMap((line, row) => {
    const text = line.trim();
    const isComment = !!comment?.test(text) && !(isC && text.startsWith('#'));
    return text
      ? { row, text, depth: depthOf(line), isComment, isAside: isComment || (isC && AT_MARGIN.test(text)) }
      : [];
  });
  const code = lines.filter(({ isAside }) => !isAside);
  const outline = new Outline(aliases);
  let [open, part]: [Opened[], Block] = [[], outline.root];
  const conditions: string[] = [];
  const underConditions = new Map<string, Block>();
  const conditional = (block: Block): Block => {
    const label = conditions.join(' ');
    if (!label || block.key.includes(`\n${label}\n`) || block.label === label) return block;
    const known = underConditions.get(block.key + label) ?? outline.open(block, label);
    underConditions.set(block.key + label, known);
    return known;
  };

  let at = 0;
  for (const { row, text, depth, isComment, isAside } of lines) {
    const ahead = isAside ? [] : code.slice(++at, at + LOOK_AHEAD);
    const role = (isComment && 'comment') || (IMPORT.test(text) && 'import') || undefined;
    const isCondition = hasConditions && isC === text.startsWith('#') && (isC || !depth);
    if (isCondition && CONDITION.opens.test(text)) conditions.push(text);
    else if (isCondition && CONDITION.turns.test(text)) conditions.push(`${conditions.pop()} ${text}`);
    const inner = open.at(-1)?.block ?? part;
    if (isAside || (isCondition && Object.values(CONDITION).some((pattern) => pattern.test(text)))) {
      const around = conditional(isComment ? (open.findLast((each) => each.depth < depth)?.block ?? part) : inner);
      outline.add(row, text, role === 'import' ? outline.open(around, text, true) : around, role);
      if (isCondition && CONDITION.closes.test(text)) conditions.pop();
      continue;
    }
    const identity = (isInside: (other: (typeof lines)[number]) => boolean): string => {
      const end = ahead.findIndex((other) => !isInside(other));
      const inside = ahead.slice(0, end < 0 ? undefined : end).map((other) => other.text.replace(/,$/, ''));
      return inside.find((other) => IDENTITY.test(other)) ?? (text.startsWith('<') ? '' : (inside[0] ?? ''));
    };
    const isUnderlined =
      /\.(rst|md|txt)$/.test(path) && UNDERLINE.test(ahead[0]?.text ?? '') && ahead[0]?.row === row + 1;
    if (!depth && (section?.test(text) || isUnderlined)) {
      const which = NAMELESS.test(text) ? identity((other) => !section?.test(other.text)) : '';
      [open, part] = [[], outline.open(outline.root, text + which)];
      outline.add(row, text, part);
      continue;
    }
    // A brace on a line of its own, and the line that closes a block, belong to that block.
    const isPart = (text === '{' && !key) || CLOSER.test(text);
    open = open.filter((each) => each.depth < depth || (isPart && each.depth === depth));
    const around = conditional(open.at(-1)?.block ?? part);
    const [next] = ahead;
    const opens = !!next && (next.depth > depth || (next.depth === depth && next.text === '{' && !key));
    const name = role === 'import' ? text : key?.exec(text)?.[1];
    const isOwn = name !== undefined || (opens && text !== '{') || (opens && !!key);
    const which = isOwn && depth && NAMELESS.test(text) ? identity((other) => other.depth > depth) : '';
    const block = isOwn ? outline.open(around, name ?? text + which, name !== undefined) : around;
    if (isOwn && opens) open.push({ block, depth });
    // Whether a comma follows depends on the next line, and the parser sees to that.
    outline.add(row, path.endsWith('.json') ? text.replace(/,$/, '') : text, block, role);
  }
  return outline;
}
