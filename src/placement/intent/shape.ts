// The signs of a fix or a feature in what a change does to the files.
import type { FilePatch } from '../../git/patchParser';
import { linesOf } from '../change/change';
import { kindOfPath, type PathKind } from '../change/paths';
import { isComment } from '../reach/changedLines';
import { noteKinds } from './notes';
import type { Signals } from './signals';

// The weights were fitted with these limits, so a change to one needs `npm run fit`.
const LINES = {
  tiny: 6,
  inPlace: 10,
  small: 20,
  rewritten: 30,
  shrunk: 5,
  check: 15,
  handler: 25,
  newDocs: 5,
  testRewritten: 3,
};
const GROWTH_STEPS = [5, 15, 40, 120];
const MANY_FILES = 4;
/** Longer lines are generated, and slow to match. */
const LONGEST_LINE = 300;
const LONGEST_NOTE = 4000;
const PUBLIC_NAME =
  /^\s*(?:export\s+(?:default\s+|async\s+|abstract\s+)*\w+\s+|pub\s+\w+\s+|(?:final\s+|abstract\s+)*(?:class|interface|trait|enum)\s+|public\s+(?:[\w<>[\]?]+\s+)*?(?=\w+\s*[(=])|def\s+(?!_)|func\s+(?=[A-Z]))(\w+)|^function\s+(\w+)/;
const HEADER_NAME = /^[a-z][\w *]*[ *](\w+)\(/;
const FIX_ENTRY =
  /^[ \t]*(?:[-*+]\s*)?(?:\[[^\]\n]*\]\S*(?!\S)\s*|#\d+:\s*)*(fix\w*|bug\w*|correct\w*|prevent\w*|avoid\w*)\b/im;
const FUNCTION_NAME = /\b(?:function|def|fn|func) +&?(\w+) *\(/;
const OPTION = /["'`]--[a-z]|\bOPT_[A-Z]+|add_?(option|argument|ini)|[a-z]Node\(["']/i;
const EMPTY_GUARD = /(\bif\b|&&|\|\|).*(\b(null|NULL|nil|None|undefined|isset|empty)\b|!\w)|\?\?|\?\.|\?->/;
const ERROR_HANDLING = /\b(catch|except|finally|rescue|free|close|release|goto)\b|_(release|clear|free)\(/;
const VERSION_CHECK = /VERSION|_exists\(|version_compare|#\s*if|hasattr\(|version_info|instanceof/;
const FIELD = /^\s*(private|protected|public|static|readonly|const)\b[^(]*[;=]|^\s*\w+\?: /;
const FAULT_WORDS = /regress|\b(bug|issue)|(#|gh-?)\d{3,}|crash|leak|(does ?n.?t|should ?not|not) /i;
const IF_STATEMENT = /^\s*(\} *)?(else ?)?(el)?if\b/;

function publicNames(files: FilePatch[], sign: '+' | '-'): Set<string> {
  const names = files.flatMap((file) =>
    linesOf([file], sign).flatMap((line) => {
      const match = line.length < LONGEST_LINE && (file.path.endsWith('.h') ? HEADER_NAME : PUBLIC_NAME).exec(line);
      return match ? (match[1] ?? match[2] ?? []) : [];
    }),
  );
  return new Set(names);
}

function functionWithNewParameter(added: string[], removed: string[]): string | undefined {
  const nameIn = (line: string): string | undefined => FUNCTION_NAME.exec(line)?.[1];
  const parts = (line: string): number => line.split(/[,=]/).length;
  const partsBefore = new Map(removed.map((line) => [nameIn(line), parts(line)]));
  const widened = added.find((line) => nameIn(line) && parts(line) > (partsBefore.get(nameIn(line)) ?? Infinity));
  return widened && nameIn(widened);
}

export function shapeSignals(files: FilePatch[]): Signals {
  const signals: Signals = new Map();
  const ofKind = (kind: PathKind): FilePatch[] => files.filter((file) => kindOfPath(file.path) === kind);
  const [source, tests, docs, notes] = [ofKind('source'), ofKind('test'), ofKind('docs'), ofKind('changelog')];
  const set = (name: string, holds: unknown, detail = ''): void => {
    if (holds) signals.set(`shape:${name}`, detail);
  };
  const code = (sign: '+' | '-'): string[] => linesOf(source, sign).filter((line) => line.trim() && !isComment(line));
  const [added, removed] = [code('+'), code('-')];

  const stated = noteKinds(files);
  for (const [kind, path] of stated) set(`news-${kind}`, true, path);
  const isListedAsFix = FIX_ENTRY.test(linesOf(notes, '+').join('\n').slice(0, LONGEST_NOTE)) || stated.has('fix');
  set(isListedAsFix ? 'changelog-fix' : 'changelog', notes.length, notes[0]?.path);
  set('no-source', !source.length);
  set('docs-with-source', source.length && docs.length, docs[0]?.path);
  set('test-with-source', source.length && tests.length, tests[0]?.path);
  const created = source.find((file) => file.status === 'added');
  set('new-file', created, created?.path);
  set('many-files', source.length >= MANY_FILES, String(source.length));
  set('one-file', source.length === 1);
  const growth = added.length - removed.length;
  for (const lines of GROWTH_STEPS) set(`grows-${lines}`, growth > lines, String(growth));
  set('shrinks', growth < -LINES.shrunk, String(-growth));
  set('tiny', source.length && added.length + removed.length <= LINES.tiny);
  set('rewrites', removed.length > LINES.rewritten, String(removed.length));

  const existing = publicNames(source, '-');
  const names = [...publicNames(source, '+')].filter((name) => !existing.has(name));
  set('new-name', names[0], names[0]);
  set('new-names', names[2], names[2]);
  const gains = (pattern: RegExp): boolean =>
    added.filter((line) => pattern.test(line)).length > removed.filter((line) => pattern.test(line)).length;
  const widened = functionWithNewParameter(added, removed);
  set('new-parameter', widened, widened);
  set('deprecates', gains(/deprecat/i));
  set('new-option', gains(OPTION));
  set('small', source.length && added.length + removed.length <= LINES.small);
  set('only-adds', added.length && !removed.length);
  set('in-place', added.length && added.length === removed.length && added.length <= LINES.inPlace);
  set('only-comments', source.length && !added.length && !removed.length && source.every(({ hunks }) => hunks.length));
  set('guards-empty', gains(EMPTY_GUARD) && growth <= LINES.check);
  set('handles-error', gains(ERROR_HANDLING) && growth <= LINES.handler);
  set('compatibility', gains(VERSION_CHECK) && growth <= LINES.handler);
  set('new-field', gains(FIELD));
  set('docs-grow', linesOf(docs, '+').length - linesOf(docs, '-').length > LINES.newDocs && source.length);
  set('test-rewritten', source.length && linesOf(tests, '-').length > LINES.testRewritten);
  set(
    'test-cites-fault',
    linesOf(tests, '+').some((line) => FAULT_WORDS.test(line.slice(0, LONGEST_LINE))),
  );
  set('new-check', gains(IF_STATEMENT) && growth <= LINES.check);
  set('condition', removed.some((line) => /\bif\b/.test(line)) && added.some((line) => /\bif\b/.test(line)));
  return signals;
}
