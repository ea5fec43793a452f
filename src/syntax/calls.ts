// The calls in a file, and the arguments that its functions take.
import { allNodes, childOf, sourceOf, type SyntaxNode, type SyntaxTree } from './grammars';
import { memberAccess, type Use } from './names';
import { definedBy, innermostDeclarator, isComment, isFunction, isType } from './nodes';

interface Parameter {
  name: string;
  isOptional: boolean;
  isOnlyByName: boolean;
}

export interface Signature {
  name: string;
  parameters: Parameter[];
  takesMore: boolean;
  takesAnyName: boolean;
  /** In Go, how many values it returns. */
  results?: number;
}

export interface Call extends Use {
  positional: number;
  named: string[];
  /** In Go, to how many names its results are assigned. */
  results?: number;
}

const CONSTRUCTOR = /^(__init__|__construct|constructor|initialize)$/;
const CALL = /^(call|(\w+_)?call_expression|(method_)?invocation(_expression)?|(new|object_creation)_expression)$/;
const SPREAD = /splat|spread|variadic|rest_pattern/;

function parametersOf(node: SyntaxNode): SyntaxNode | undefined {
  const inner = childOf(node, 'declarator');
  return childOf(node, 'parameters') ?? (inner && parametersOf(inner));
}

function signatureOf(tree: SyntaxTree, name: string, list?: SyntaxNode): Signature {
  const signature: Signature = { name, parameters: [], takesMore: false, takesAnyName: false };
  let isOnlyByName = false;
  for (const node of list?.children.filter((each) => !isComment(each)) ?? []) {
    const text = sourceOf(tree, node);
    const isSpread = SPREAD.test(node.type) || SPREAD.test(node.children[0]?.type ?? '');
    if (isSpread) signature[text.startsWith('**') ? 'takesAnyName' : 'takesMore'] = true;
    isOnlyByName ||= isSpread || text === '*';
    if (isSpread || /^(self|cls|this|void|[*/]|&.*)(:.*)?$/.test(text)) continue;
    const isOptional =
      /default|optional/.test(node.type) || !!(childOf(node, 'value') ?? childOf(node, 'default_value'));
    // Go gives several names one type.
    const names = node.children.filter(({ field }) => field === 'name').map((each) => sourceOf(tree, each));
    for (const each of names.length ? names : [text])
      signature.parameters.push({
        name: /\w+/.exec(each)?.[0] ?? '',
        isOptional,
        isOnlyByName: isOnlyByName || node.type === 'keyword_parameter',
      });
  }
  signature.takesMore ||= sourceOf(tree, list).endsWith('...)');
  return signature;
}

function resultsOf(tree: SyntaxTree, node: SyntaxNode): number | undefined {
  if (tree.grammar !== 'go') return undefined;
  const result = childOf(node, 'result');
  return result?.type === 'parameter_list' ? signatureOf(tree, '', result).parameters.length : Number(!!result);
}

function functionName(tree: SyntaxTree, node: SyntaxNode): string | undefined {
  const isPrototype = node.type === 'declaration' && !!parametersOf(node);
  if (isPrototype) return sourceOf(tree, innermostDeclarator(node));
  return isFunction(node) ? definedBy(tree, node)?.replace(/^.*\./, '') : undefined;
}

/** A constructor has the name of its type. */
export function signaturesIn(tree: SyntaxTree, node = tree.root, type = ''): Signature[] {
  const value = node.type === 'variable_declarator' ? childOf(node, 'value') : undefined;
  const own = functionName(tree, node);
  const around = (isType(node) && definedBy(tree, node)) || type;
  return [
    ...(own
      ? [
          {
            ...signatureOf(tree, CONSTRUCTOR.test(own) ? type : own, parametersOf(node)),
            results: resultsOf(tree, node),
          },
        ]
      : []),
    ...(value && parametersOf(value)
      ? [signatureOf(tree, sourceOf(tree, childOf(node, 'name')), parametersOf(value))]
      : []),
    ...node.children.flatMap((child) => (child.children.length ? signaturesIn(tree, child, around) : [])),
  ];
}

function calleeOf(tree: SyntaxTree, node: SyntaxNode): Use | undefined {
  const called = childOf(node, 'function') ?? childOf(node, 'constructor') ?? node;
  const access = memberAccess(called);
  const name = access?.member ?? (called === node ? node.children[0] : called);
  const [text, owner] = [sourceOf(tree, name), access && sourceOf(tree, access.owner)];
  if (!name || !/^\w+$/.test(text)) return undefined;
  return text === 'new' && owner ? { name: owner, at: name.start } : { name: text, owner, at: name.start };
}

/** Without those that spread a list, whose arguments cannot be counted. */
export function callsIn(tree: SyntaxTree): Call[] {
  const nodes = allNodes(tree.root);
  const assigned = new Map(
    (tree.grammar === 'go' ? nodes : []).flatMap((node) => {
      const [left, right] = [childOf(node, 'left'), childOf(node, 'right')];
      return left && right?.type === 'expression_list' && right.children.length === 1
        ? [[right.children[0], left.children.length] as const]
        : [];
    }),
  );
  return nodes.flatMap((node) => {
    const callee = CALL.test(node.type) && calleeOf(tree, node);
    const list = callee && node.children.find(({ type }) => /^argument(s|_list)$/.test(type));
    if (!callee || !list) return [];
    const given = list.children.filter((each) => !isComment(each) && each.type !== 'block_argument');
    if (given.some((each) => SPREAD.test(each.type) || SPREAD.test(each.children[0]?.type ?? ''))) return [];
    const named = given.flatMap((each) =>
      /^((keyword_)?argument|pair)$/.test(each.type)
        ? sourceOf(tree, childOf(each, 'name') ?? childOf(each, 'key')) || []
        : [],
    );
    return { ...callee, named, positional: given.length - named.length, results: assigned.get(node) };
  });
}

export function takes(signature: Signature, { positional, named, results = signature.results }: Call): boolean {
  const { parameters, takesMore, takesAnyName } = signature;
  const byPosition = parameters.filter(({ isOnlyByName }) => !isOnlyByName).slice(0, positional);
  const isGiven = (each: Parameter): boolean =>
    each.isOptional || byPosition.includes(each) || named.includes(each.name);
  return (
    (takesMore || byPosition.length === positional) &&
    (takesAnyName || named.every((name) => parameters.some((each) => each.name === name))) &&
    parameters.every(isGiven) &&
    results === signature.results
  );
}
