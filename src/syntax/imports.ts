// What a file imports, from its syntax tree.
import { allNodes, childOf, sourceOf, type SyntaxNode, type SyntaxTree } from './grammars';
import { isImportNode } from './nodes';

export interface Import {
  /** As it is written. */
  module: string;
  /** The name that is taken from the module, unless that is imported whole. */
  name?: string;
  /** What the file calls it. Missing for an `#include` or a `*`. */
  local?: string;
  /** Where its statement starts. */
  at: number;
}

type Imported = Omit<Import, 'at'>;

const unquoted = (text: string): string => text.replace(/^["'<`]|["'>`]$/g, '');
const lastPart = (text: string): string | undefined => /(?:^|\W)(\w+)$/.exec(text)?.[1];

function inPython(tree: SyntaxTree, node: SyntaxNode): Imported[] {
  const from = sourceOf(tree, childOf(node, 'module_name'));
  const names = node.children.filter(({ field }) => field === 'name');
  if (!names.length) return [{ module: from }];
  return names.map((each) => {
    const [name, alias] = [sourceOf(tree, childOf(each, 'name') ?? each), sourceOf(tree, childOf(each, 'alias'))];
    return from ? { module: from, name, local: alias || name } : { module: name, local: alias || name.split('.')[0] };
  });
}

function inTypeScript(tree: SyntaxTree, node: SyntaxNode): Imported[] {
  const module = unquoted(sourceOf(tree, childOf(node, 'source')));
  const nodes = allNodes(node);
  const named = nodes
    .filter(({ type }) => type === 'import_specifier')
    .map((each): Imported => {
      const name = sourceOf(tree, childOf(each, 'name'));
      return { module, name, local: sourceOf(tree, childOf(each, 'alias')) || name };
    });
  const whole = nodes
    .filter(({ type, field }) => type === 'identifier' && !field)
    .map((each) => ({ module, local: sourceOf(tree, each) }));
  return named.length + whole.length ? [...whole, ...named] : [{ module }];
}

/** A package is named after its folder, without a major version or a prefix such as `go-`. */
function inGo(tree: SyntaxTree, node: SyntaxNode): Imported[] {
  const module = unquoted(sourceOf(tree, childOf(node, 'path')));
  const local =
    sourceOf(tree, childOf(node, 'name')) || lastPart(module.replace(/(\/v([2-9]|\d\d)|\.v\d+|[-.]go)$/, ''));
  return [{ module, local: local === '_' || local === '.' ? undefined : local }];
}

/** In Java, PHP, Rust and C#, each path ends in the name that it brings. */
function byPaths(tree: SyntaxTree, node: SyntaxNode): Imported[] {
  const paths = sourceOf(tree, node).replace(/^(pub(\(\w+\))? )?(import|use|using)( static| function| const)? /, '');
  return paths.split(/[,;]/).flatMap((part) => {
    const path = part.replaceAll('}', '').trim();
    return path ? { module: path.replace(/ as \w+$/, ''), local: lastPart(path) } : [];
  });
}

function importedBy(tree: SyntaxTree, node: SyntaxNode): Imported[] {
  switch (tree.grammar) {
    case 'python':
      return inPython(tree, node);
    case 'typescript':
    case 'tsx':
      return inTypeScript(tree, node);
    case 'go':
      return inGo(tree, node);
    case 'cpp':
      return [{ module: unquoted(sourceOf(tree, childOf(node, 'path'))) }];
    default:
      return byPaths(tree, node);
  }
}

export const importsIn = (tree: SyntaxTree): Import[] =>
  allNodes(tree.root)
    .filter((node) => isImportNode(tree, node))
    .flatMap((node) => importedBy(tree, node).map((each) => ({ ...each, at: node.start })));
