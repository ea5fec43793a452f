// What a node of a syntax tree is. The grammars name the same things in much the same way.
import { childOf, sourceOf, type SyntaxNode, type SyntaxTree } from './grammars';

const IMPORT =
  /^(import_(statement|from_statement|spec)|future_import_statement|(namespace_)?use_declaration|using_directive|preproc_include)$/;
const FUNCTION =
  /^((generator_)?function|method|constructor)_(definition|declaration|item|signature|elem)$|^(singleton_)?method$/;
const TYPE =
  /^(class|interface|trait|enum|struct|record|type_alias|abstract_class)_(definition|declaration|item)$|^(class|module|type_spec|mod_item)$/;

export const isComment = ({ type }: SyntaxNode): boolean => type.endsWith('comment');
export const isString = ({ type }: SyntaxNode): boolean =>
  /^((raw_|template_|verbatim_)?string(_literal)?|(encapsed|interpreted)_string(_literal)?|text_block|heredoc(_body)?|nowdoc)$/.test(
    type,
  );
export const isFunction = ({ type }: SyntaxNode): boolean => FUNCTION.test(type);
export const isType = ({ type }: SyntaxNode): boolean => TYPE.test(type);

/** Go's `import_declaration` is a list of them. */
export const isImportNode = ({ grammar }: SyntaxTree, { type }: SyntaxNode): boolean =>
  IMPORT.test(type) || (type === 'import_declaration' && grammar !== 'go');

/** C wraps the name of a function in its pointers and parameters. */
export function innermostDeclarator(node: SyntaxNode): SyntaxNode {
  const inner = childOf(node, 'declarator');
  return inner ? innermostDeclarator(inner) : node;
}

/** The function or type that the node defines, also under decorators or `export`. */
export function definedBy(tree: SyntaxTree, node: SyntaxNode): string | undefined {
  const wrapped = node.type === 'type_declaration' && node.children.length === 1 ? node.children[0] : undefined;
  const inner = wrapped ?? childOf(node, 'definition') ?? childOf(node, 'declaration');
  if (inner) return definedBy(tree, inner);
  if (!isFunction(node) && !isType(node)) return undefined;
  const name = childOf(node, 'name') ?? (childOf(node, 'declarator') && innermostDeclarator(node));
  const receiver = sourceOf(tree, childOf(childOf(node, 'receiver')?.children[0], 'type') ?? childOf(node, 'object'));
  return name && [receiver.replace('*', ''), sourceOf(tree, name)].filter(Boolean).join('.');
}
