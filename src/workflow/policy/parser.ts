import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import {
  DELIVERIES,
  FLOWS,
  FORGE_KINDS,
  ROLES,
  RULES,
  SENSITIVITIES,
  type PinnedBranch,
  type Policy,
  type RuleId,
} from './policy';

export const POLICY_VERSION = 1;

export interface PolicyProblem {
  message: string;
  /** Both count from 0. */
  line: number;
  column: number;
  length: number;
}

export interface ParsedPolicy {
  policy: Policy;
  problems: PolicyProblem[];
}

const SYNTAX: Record<string, string> = {
  CommaExpected: 'A comma is missing before this.',
  ColonExpected: 'A colon is missing before this.',
  CloseBraceExpected: 'A closing } is missing.',
  CloseBracketExpected: 'A closing ] is missing.',
  InvalidSymbol: 'This is not JSON. Names and text go in straight double quotes.',
};

/** Keeps every entry that is valid. After a syntax error it keeps none, because the structure is then a guess. */
export function parsePolicy(text: string): ParsedPolicy {
  const problems: PolicyProblem[] = [];
  const report = ({ offset, length }: { offset: number; length: number }, message: string): undefined => {
    const before = text.slice(0, offset).split(/\r\n|\r|\n/);
    problems.push({ message, line: before.length - 1, column: before.at(-1)!.length, length });
  };
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    report({ offset: 0, length: 1 }, 'The file is nested too deeply.');
  }
  if (errors[0]) {
    const code = printParseErrorCode(errors[0].error);
    report(errors[0], SYNTAX[code] ?? `This is not valid JSON: ${code.replace(/\B[A-Z]/g, ' $&').toLowerCase()}.`);
  }
  return { policy: root && !problems.length ? (readPolicy(root, report) ?? {}) : {}, problems };
}

type Reader<T> = (node: Node) => T | undefined;

function readPolicy(root: Node, report: (node: Node, message: string) => undefined): Policy | undefined {
  const text: Reader<string> = (node) => {
    if (node.type !== 'string' || !node.value) return report(node, 'Expected text in double quotes.');
    return node.value.includes('\uFFFD') ? report(node, 'Save this file as UTF-8 to keep its accents.') : node.value;
  };
  const webAddress: Reader<string> = (node) => {
    const isWeb = node.type === 'string' && /^https?:\/\//i.test(node.value) && URL.canParse(node.value);
    return isWeb ? node.value : report(node, 'Expected an address that starts with https:// or http://.');
  };
  const flag: Reader<boolean> = (node) =>
    node.type === 'boolean' ? node.value : report(node, 'Expected true or false.');
  const oneOf =
    <T extends string>(values: readonly T[]): Reader<T> =>
    (node) =>
      values.includes(node.value) ? node.value : report(node, `Expected one of: ${values.join(', ')}.`);
  const list =
    <T>(item: Reader<T>): Reader<T[]> =>
    (node) =>
      node.type === 'array'
        ? node.children!.flatMap((child) => item(child) ?? [])
        : report(node, 'Expected a list in [ ].');
  const object = <T>(node: Node, readers: Record<string, Reader<unknown>>): Partial<T> | undefined => {
    if (node.type !== 'object') return report(node, 'Expected an object in { }.');
    const entries = node.children!.flatMap(({ children }) => {
      const [key, value] = children as [Node, Node];
      const read = Object.hasOwn(readers, key.value)
        ? readers[key.value]!(value)
        : report(key, `Unknown key "${key.value}". Expected one of: ${Object.keys(readers).join(', ')}.`);
      return read === undefined ? [] : [[key.value, read]];
    });
    return Object.fromEntries(entries);
  };
  const seen = new Set<string>();
  const branch: Reader<PinnedBranch> = (node) => {
    const found =
      node.type === 'object'
        ? object<PinnedBranch>(node, { name: text, role: oneOf(ROLES), retired: flag, mergesInto: list(text) })
        : { name: text(node) };
    if (!found?.name) return node.type === 'object' ? report(node, 'A branch needs a "name".') : undefined;
    if (seen.has(found.name)) return report(node, `"${found.name}" is listed twice.`);
    seen.add(found.name);
    return found as PinnedBranch;
  };
  const decline: Reader<unknown> = (node) => {
    const found = object<{ branch: string; commit: string }>(node, { branch: text, commit: text });
    return !found || (found.branch && found.commit) ? found : report(node, 'This needs a "branch" and a "commit".');
  };
  return object<Policy>(root, {
    $schema: () => undefined,
    version: (node) =>
      node.value === POLICY_VERSION
        ? undefined
        : report(node, `Expected ${POLICY_VERSION}. For a later version, update Branchwise.`),
    flow: oneOf(FLOWS),
    branches: list(branch),
    retired: list(text),
    ignoreBranches: list(text),
    remote: text,
    sensitivity: oneOf(SENSITIVITIES),
    fixPatterns: list(text),
    featurePatterns: list(text),
    ignorePaths: list(text),
    disabledRules: list(oneOf(Object.keys(RULES) as RuleId[])),
    keepNewer: list(text),
    declined: list(decline),
    delivery: oneOf(DELIVERIES),
    forge: (node) => object(node, { kind: oneOf(FORGE_KINDS), url: webAddress }),
  });
}
