// The names that a file defines, imports and uses, from its syntax tree.
import { allNodes, childOf, sourceOf, type SyntaxNode, type SyntaxTree } from './grammars';
import { importsIn, type Import } from './imports';
import { definedBy, isFunction, isImportNode, isType } from './nodes';

export interface Use {
  name: string;
  /** What stands before the dot, for a member. */
  owner?: string;
  at: number;
}

export interface Names {
  imports: Import[];
  /** What other files can use: the names at the top of the file, and the members of its types. */
  exported: Set<string>;
  members: Set<string>;
  /** The names that nothing in the file defines where they are used. A library or another file may. */
  unbound: Use[];
  memberUses: Use[];
  /** The imports that nothing uses, and the variables. */
  unused: string[];
  /** Each declaration after the first of one name in one scope. */
  redeclared: string[];
}

interface Scope {
  parent?: Scope;
  isType: boolean;
  bound: Set<string>;
  used: Set<string>;
}

const NAME =
  /^((type_|package_|namespace_|field_|(private_)?property_|shorthand_(property|field)_)?identifier(_pattern)?|constant|name|(instance_)?variable(_name)?)$/;
const MEMBER_ACCESS =
  /^(attribute|(selector|member|field|(nullsafe_)?member_(access|call)|scoped_(call|property_access)|class_constant_access)_expression|field_access|method_invocation|scoped_(type_)?identifier|scope_resolution|qualified_(type|name|identifier)|nested_type_identifier|call)$/;
const OWNER = [
  'object',
  'operand',
  'receiver',
  'scope',
  'path',
  'package',
  'module',
  'argument',
  'value',
  'expression',
  'qualifier',
];
const ASSIGNS =
  /^(assignment(_expression)?|short_var_declaration|range_clause|for_(in_)?(statement|clause)|foreach_statement|receive_statement)$/;
const BINDS = ['name', 'declarator', 'pattern', 'alias', 'parameters', 'parameter'];
/** Inside a declaration, these are read and not declared. */
const READS = ['type', 'value', 'default_value', 'right', 'body', 'size', 'attributes'];
const ONLY_NAMES_SOMETHING =
  /^(keyword_argument|argument|\w*annotation|export_specifier|jsx_\w+_element|command|preproc_ifdef|(struct|enum|union)_specifier)$/;
const DECLARES =
  /^(short_var_declaration|variable_declarator|init_declarator|const_(spec|element|item)|var_spec|enumerator|preproc_(function_)?def|field_declaration|property_(element|signature))$/;
const HAS_OWN_NAMES =
  /^(lambda\w*|func_literal|arrow_function|anonymous_function\w*|function_expression|closure_expression|\w+_comprehension|generator_expression|object_type)$/;

function ownerOf(node: SyntaxNode): SyntaxNode | undefined {
  if (!MEMBER_ACCESS.test(node.type)) return undefined;
  const isWithoutFields = /^(class_constant_access_expression|qualified_name)$/.test(node.type);
  return isWithoutFields ? node.children[0] : node.children.find(({ field = '' }) => OWNER.includes(field));
}

/** For `a.b`, in any language's way of writing that. */
export function memberAccess(node: SyntaxNode): { owner: SyntaxNode; member: SyntaxNode } | undefined {
  const owner = ownerOf(node);
  const member =
    owner && node.children.find((child) => child !== owner && child.start > owner.start && NAME.test(child.type));
  return member && { owner, member };
}

export const isOwnObject = (owner = ''): boolean => /^(\$?this|self|cls|static)$/.test(owner);

/** JavaScript says which of the names at the top it offers. Other languages offer them all. */
function exportsOf(tree: SyntaxTree, topLevel: Set<string>): Set<string> {
  if (tree.grammar !== 'typescript' && tree.grammar !== 'tsx') return topLevel;
  const parts = tree.root.children.flatMap(({ type, children }) => (type === 'export_statement' ? children : []));
  const named = parts.flatMap((part) => (childOf(part, 'name') ? part : part.children));
  return new Set(named.map((node) => sourceOf(tree, childOf(node, 'alias') ?? childOf(node, 'name'))));
}

export function namesOf(tree: SyntaxTree): Names {
  const imports = importsIn(tree);
  const file: Scope = { isType: false, bound: new Set(), used: new Set() };
  const members = new Set<string>();
  const memberUses: Use[] = [];
  const uses: [Use, Scope][] = [];
  const variables: [string, Scope][] = [];
  const redeclared: string[] = [];

  /** `declared` has the names of the nearest braces, in which a second declaration would be an error. */
  const visit = (node: SyntaxNode, scope: Scope, binds: boolean, declared: Set<string>): void => {
    const declare = (name: string): unknown => (declared.has(name) ? redeclared.push(name) : declared.add(name));
    if (isImportNode(tree, node)) {
      for (const { local } of imports.filter(({ at }) => at === node.start)) {
        if (local) scope.bound.add(local);
        declare(local ?? sourceOf(tree, node).trim());
      }
      return;
    }
    if (NAME.test(node.type)) {
      const name = sourceOf(tree, node);
      if (!binds) uses.push([{ name, at: node.start }, scope]);
      else scope.bound.add(name);
      if (binds && scope.isType) members.add(name.replace('$', ''));
      return;
    }
    const access = memberAccess(node);
    if (access) {
      const [owner, name] = [sourceOf(tree, access.owner), sourceOf(tree, access.member).replace('$', '')];
      if (binds && isOwnObject(owner)) members.add(name);
      else memberUses.push({ name, owner, at: access.member.start });
    }
    const defined = isFunction(node) || isType(node) ? definedBy(tree, node) : undefined;
    if (defined) {
      const isMethod = defined.includes('.') || scope.isType;
      if (isMethod) members.add(defined.replace(/^.*\./, ''));
      scope.bound.add(defined);
      declare(defined);
    }
    const inner =
      defined || HAS_OWN_NAMES.test(node.type)
        ? {
            parent: scope,
            isType: isType(node) || node.type === 'object_type',
            bound: new Set<string>(),
            used: new Set<string>(),
          }
        : scope;
    const isBraced =
      inner !== scope || /block|compound_statement|_body$|_case$|^(if|for)_statement$|^preproc_(if|el)/.test(node.type);
    const within = isBraced ? new Set<string>() : declared;
    for (const child of node.children) {
      const { field = '' } = child;
      if (child === access?.member || (defined && field === 'name')) continue;
      const isKey = field === 'key' || (field === 'name' && /argument$/.test(node.type));
      if (isKey && tree.grammar === 'go') memberUses.push({ name: sourceOf(tree, child), owner: '', at: child.start });
      if (isKey && (tree.grammar !== 'python' || field === 'name')) continue;
      const isTarget =
        (BINDS.includes(field) && !ONLY_NAMES_SOMETHING.test(node.type) && !MEMBER_ACCESS.test(node.type)) ||
        (field === 'left' && ASSIGNS.test(node.type)) ||
        (/^(struct|enum|union)_specifier$/.test(node.type) && field === 'name' && !!childOf(node, 'body')) ||
        (node.type === 'foreach_statement' && child !== node.children[0] && field !== 'body') ||
        (node.type === 'const_element' && child === node.children[0]);
      const staysTarget =
        binds &&
        !access &&
        !/subscript|index/.test(node.type) &&
        (!READS.includes(field) || node.type === 'pair_pattern');
      const isConstant = tree.grammar === 'python' && node.type === 'assignment' && (scope === file || scope.isType);
      if (isTarget && (DECLARES.test(node.type) || isConstant)) {
        const names = allNodes(child).filter(
          ({ type }) => (NAME.test(type) && type !== 'name') || child.type === 'name',
        );
        const fresh = names.map((each) => sourceOf(tree, each)).filter((name) => name !== '_');
        // Go's `:=` needs only one name that is new.
        if (node.type !== 'short_var_declaration' || fresh.every((name) => declared.has(name))) fresh.forEach(declare);
        else for (const name of fresh) declared.add(name);
        if (scope !== file && !scope.isType) variables.push(...fresh.map((name): [string, Scope] => [name, scope]));
      }
      visit(child, inner, isTarget || staysTarget, within);
    }
  };
  visit(tree.root, file, false, new Set());

  const unbound = uses.flatMap(([use, scope]) => {
    let owner: Scope | undefined = scope;
    while (owner && !owner.bound.has(use.name)) owner = owner.parent;
    owner?.used.add(use.name);
    return owner ? [] : use;
  });
  const unused = [...imports.flatMap(({ local }): [string, Scope][] => (local ? [[local, file]] : [])), ...variables]
    .filter(([name, scope]) => !scope.used.has(name))
    .map(([name]) => name);
  return { imports, exported: exportsOf(tree, file.bound), members, unbound, memberUses, unused, redeclared };
}
