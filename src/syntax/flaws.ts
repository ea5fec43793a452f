// What is wrong with a file. Only what neither side had says anything about a merge, so the readers may be strict.
import { countBy, difference } from 'es-toolkit/array';
import { DOES_NOT_PARSE } from './data';
import { allNodes, type SyntaxNode, type SyntaxTree } from './grammars';
import { isOwnObject, type Names } from './names';
import { isComment } from './nodes';

interface Coded {
  source: string;
  code?: { names: () => Names };
}

const PLAIN_IMPORT = /^import (?:static )?[\w.]*\.(\w+);?$/gm;

/** The grammar takes an empty block, and any indentation. */
function flawsOfPython({ root, source }: SyntaxTree): string[] {
  const indentOf = ({ start }: SyntaxNode): string => source.slice(source.lastIndexOf('\n', start - 1) + 1, start);
  return allNodes(root).flatMap(({ type, children }) => {
    if (type !== 'block' && type !== 'module') return [];
    const statements = children.filter((child) => !isComment(child));
    if (type === 'block' && !statements.length) return 'has a block with nothing in it';
    const indents = new Set(statements.map(indentOf).filter((indent) => !indent.trim()));
    return indents.size > 1 ? 'has a line that is indented wrongly' : [];
  });
}

export function flawsOfCode(tree: SyntaxTree, { redeclared, unused }: Names): string[] {
  return [
    ...Array.from({ length: tree.errors }, () => DOES_NOT_PARSE),
    ...(tree.grammar === 'python' ? flawsOfPython(tree) : []),
    ...redeclared.map((name) => `declares ${name} twice`),
    ...(tree.grammar === 'go' ? unused.map((name) => `does not use ${name}, which Go refuses`) : []),
  ];
}

/** For a language without a parser. A bracket in a string counts too, and does so on the sides. */
export function flawsOfText(path: string, source: string): string[] {
  const unpaired = ['()', '[]', '{}'].flatMap(([open = '', close = '']) => {
    const surplus = source.split(open).length - source.split(close).length;
    return Array.from({ length: Math.abs(surplus) }, () => `has a ${surplus > 0 ? open : close} without its partner`);
  });
  const isMakefile = /(^|\/)(GNUm|M|m)akefile[^/]*$|\.mk$/.test(path);
  const targets = isMakefile ? (source.match(/^[\w/-][\w./-]*(?=:(?![:=]).*\n\t)/gm) ?? []) : [];
  const twice = Object.entries(countBy(targets, (name) => ` ${name}`)).filter(([, times]) => times > 1);
  const spaces = isMakefile ? (source.match(/^(\t.*|[\w./-]+:.*)(?<!\\)\n +[^\s#]/gm) ?? []) : [];
  return [
    ...(/\.(md|rst|txt|adoc)$/.test(path) ? [] : unpaired),
    ...twice.map(([name]) => `has the target${name} twice`),
    ...spaces.map(() => 'has a recipe that does not start with a tab'),
  ];
}

/** Those that the result has more often than either side. */
export function newFlaws(result: string[], ...sides: string[][]): string[] {
  const counts = (flaws: string[]): Record<string, number> => countBy(flaws, (flaw) => flaw);
  const before = sides.map(counts);
  return Object.entries(counts(result)).flatMap(([flaw, times]) =>
    before.every((side) => times > (side[flaw] ?? 0)) ? flaw : [],
  );
}

/** The names, and the members of its own object, that a file uses and does not define. */
const undefinedIn = ({ unbound, memberUses, members }: Names): Set<string> =>
  new Set(
    [...unbound, ...memberUses.filter(({ owner, name }) => isOwnObject(owner) && !members.has(name))].map(
      ({ name }) => name,
    ),
  );

/** Without a parser, only the names that a side imports can be followed. */
function newlyUnimported(result: Coded, sides: Coded[]): string[] {
  const importedBy = ({ source }: Coded): string[] => [...source.matchAll(PLAIN_IMPORT)].map(([, name = '']) => name);
  const lacking = (version: Coded, names: string[]): string[] => {
    const words = new Set(names.length ? version.source.match(/(?<![.\w])\w+/g) : []);
    return difference(names, importedBy(version)).filter((name) => words.has(name));
  };
  const suspects = lacking(result, [...new Set(sides.flatMap(importedBy))]);
  return difference(
    suspects,
    sides.flatMap((side) => lacking(side, suspects)),
  );
}

/** Those that both sides define wherever they use them. */
export function newlyUndefined(result: Coded, ...sides: Coded[]): string[] {
  if (![result, ...sides].some(({ code }) => code)) return newlyUnimported(result, sides);
  if (!result.code || !sides.every(({ code }) => code)) return [];
  const known = sides.flatMap(({ code }) => (code ? undefinedIn(code.names()) : []));
  return [...undefinedIn(result.code.names())].filter((name) => !known.some((side) => side.has(name)));
}
