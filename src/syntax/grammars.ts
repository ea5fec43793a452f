// Parses source code with tree-sitter. Nothing of it is loaded until the first file is parsed.
import { readFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import type { Parser, TreeCursor } from '@vscode/tree-sitter-wasm';
import { memoize, once } from 'es-toolkit/function';
import GRAMMARS from './grammars.json';

export type Grammar = keyof typeof GRAMMARS;

/** A named node of the syntax tree, copied out of the parser's memory. */
export interface SyntaxNode {
  type: string;
  /** Its role in its parent. */
  field?: string;
  start: number;
  end: number;
  children: SyntaxNode[];
}

export interface SyntaxTree {
  grammar: Grammar;
  source: string;
  root: SyntaxNode;
  /** The places at which the parser had to skip or invent something. */
  errors: number;
}

/** A longer file would hold up the editor for more than a quarter of a second. A longer line is not written by hand. */
const LONGEST = { source: 400_000, line: 5000, ms: 3000 };
const DEEPEST = 400;

export const grammarOf = (path: string): Grammar | undefined =>
  (Object.keys(GRAMMARS) as Grammar[]).find((grammar) => GRAMMARS[grammar].includes(posix.extname(path)));

const treeSitter = once(async () => {
  const { default: library } = await import('@vscode/tree-sitter-wasm');
  await library.Parser.init();
  return library;
});

const parserFor = memoize(async (grammar: Grammar): Promise<Parser> => {
  const { Language, Parser } = await treeSitter();
  const file = join(dirname(require.resolve('@vscode/tree-sitter-wasm')), `tree-sitter-${grammar}.wasm`);
  return new Parser().setLanguage(await Language.load(await readFile(file)));
});

function copyNode(cursor: TreeCursor, depth: number, found: { errors: number }): SyntaxNode {
  const { nodeType: type, currentFieldName, startIndex: start, endIndex: end } = cursor;
  const children: SyntaxNode[] = [];
  if (type === 'ERROR') found.errors++;
  if (depth < DEEPEST && cursor.gotoFirstChild()) {
    do {
      if (cursor.nodeIsMissing) found.errors++;
      if (cursor.nodeIsNamed) children.push(copyNode(cursor, depth + 1, found));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return { type, field: currentFieldName ?? undefined, start, end, children };
}

/** Undefined for a language without a grammar, for a very long file or line, and where the parser gets lost. */
export async function parseCode(path: string, source: string): Promise<SyntaxTree | undefined> {
  const grammar = grammarOf(path);
  if (!grammar || source.length > LONGEST.source || source.split('\n').some(({ length }) => length > LONGEST.line))
    return undefined;
  const parser = await parserFor(grammar);
  const deadline = Date.now() + LONGEST.ms;
  const tree = parser.parse(source, null, { progressCallback: () => Date.now() > deadline });
  if (!tree) {
    parser.reset();
    return undefined;
  }
  const cursor = tree.walk();
  try {
    const found = { errors: 0 };
    const root = copyNode(cursor, 0, found);
    return { grammar, source, root, errors: Math.max(found.errors, Number(tree.rootNode.hasError)) };
  } finally {
    cursor.delete();
    tree.delete();
  }
}

export const childOf = (node: SyntaxNode | undefined, field: string): SyntaxNode | undefined =>
  node?.children.find((child) => child.field === field);

export const sourceOf = ({ source }: SyntaxTree, node?: SyntaxNode): string =>
  node ? source.slice(node.start, node.end) : '';

/** The node and all below it, in the order of the text. */
export function allNodes(node: SyntaxNode, found: SyntaxNode[] = []): SyntaxNode[] {
  found.push(node);
  for (const child of node.children) allNodes(child, found);
  return found;
}
