// The outline of source code, from its syntax tree.
import type { SyntaxNode, SyntaxTree } from './grammars';
import { definedBy, isComment, isImportNode, isString } from './nodes';
import { Outline, type Aliases, type Block, type PlacedLine } from './outline';

/** These only hold the parts of a function or a statement, however its first line is broken. */
const BODY =
  /^(block|compound_statement|statement_(block|list)|(field_)?declaration_list|body_statement|then|do_group|\w+_body|(formal_|method_)?parameters|parameter_list|modifiers|attribute_list)$/;
/** These belong to the definition below them. */
const isLeading = (node: SyntaxNode): boolean => isComment(node) || /^(attribute_item|decorator)$/.test(node.type);

/** White space counts in a string, and in a shell between any two words. */
const withoutSpare = (line: string): string => (/["'`/]/.test(line) ? line.trim() : line.trim().replace(/\s+/g, ' '));

export function outlineOfCode(tree: SyntaxTree, aliases?: Aliases): Outline {
  const rows = tree.source.split('\n');
  const starts = [0];
  for (const row of rows) starts.push((starts.at(-1) ?? 0) + row.length + 1);
  const rowOfIndex = new Uint32Array(tree.source.length + 1);
  for (const [row, start] of starts.entries()) rowOfIndex.fill(row, start, starts[row + 1]);
  const rowAt = (index: number): number => rowOfIndex[index] ?? 0;
  const firstRow = ({ start }: SyntaxNode): number => rowAt(start);
  const lastRow = ({ start, end }: SyntaxNode): number => rowAt(Math.max(start, end - 1));
  const startsRow = (node: SyntaxNode): boolean => !tree.source.slice(starts[firstRow(node)], node.start).trim();

  const outline = new Outline(aliases);
  const blocks = rows.map(() => outline.root);
  const roles: (PlacedLine['role'] | 'string')[] = [];

  /** `openedAt` is the row of the line that has opened `around`. */
  const visit = (siblings: SyntaxNode[], around: Block, openedAt: number, isWrapped = false): void => {
    for (const [i, node] of siblings.entries()) {
      const [first, last] = [firstRow(node), lastRow(node)];
      const isImport = first !== openedAt && isImportNode(tree, node);
      const name = first === openedAt || (isWrapped && node.field) ? undefined : definedBy(tree, node);
      if (first === last && !name && !isImport && !isComment(node)) continue;
      const mark = (role: (typeof roles)[number], from: number): void => {
        for (let row = from; row <= last; row++) roles[row] = role;
      };
      if (isComment(node)) mark('comment', startsRow(node) ? first : first + 1);
      else if (isString(node)) mark('string', first + 1);
      else if (isImport) mark('import', first);
      if (isComment(node) || isString(node)) continue;

      const isBody = (BODY.test(node.type) && node.field !== 'alternative') || (isWrapped && !!node.field);
      if (!name && (isBody || first === openedAt)) {
        visit(node.children, around, openedAt);
        continue;
      }
      let top = first;
      for (let k = i - 1, above = siblings[k]; name && above && isLeading(above); above = siblings[--k])
        if (lastRow(above) >= top - 1 && startsRow(above)) top = firstRow(above);
      const opening = isImport ? rows.slice(first, last + 1) : [rows[first] ?? ''];
      // A list of imported names stays the same list when one is added.
      const label =
        name ?? withoutSpare((first < last && isImport ? `${opening[0]} ${opening.at(-1)}` : opening[0]) ?? '');
      const block = outline.open(around, label, !!name || isImport);
      blocks.fill(block, top, last + 1);
      if (!isImport) visit(node.children, block, first, /^(decorated_definition|export_statement)$/.test(node.type));
    }
  };
  visit(tree.root.children, outline.root, -1);

  for (const [row, line] of rows.entries()) {
    const [role, block = outline.root] = [roles[row], blocks[row]];
    if (role === 'string') outline.add(row, line, block);
    else if (line.trim()) outline.add(row, withoutSpare(line), block, role);
  }
  return outline;
}
