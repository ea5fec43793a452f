import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { POLICY_DOCUMENT } from './keys';
import type { Policy } from './policy';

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

/** Nobody reads more, and finding the line of each takes a pass over the file. */
const MOST_PROBLEMS = 20;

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
    if (problems.length > MOST_PROBLEMS) return;
    const before = text.slice(0, offset).split(/\r\n|\r|\n/);
    const said = problems.length < MOST_PROBLEMS ? message : 'There are more faults, from here on.';
    problems.push({ message: said, line: before.length - 1, column: before.at(-1)?.length ?? 0, length });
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
  return { policy: root && !problems.length ? (POLICY_DOCUMENT.read(root, report) ?? {}) : {}, problems };
}
