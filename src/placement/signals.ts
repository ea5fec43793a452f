// Turns a message and a change into the named signs that the fitted weights apply to.
import type { FilePatch } from '../git/patch';
import { linesOf } from './change';
import { kindOfPath, type PathKind } from './paths';
import { isComment } from './probes';

const TRAILER = /^[A-Z][a-z]+(-[A-Za-z]+)*-(by|to|id|on):.*$/gim;
const FAULT =
  /\b(fix(es|ed|ing)?|bug(fix|gy|s)?|crash\w*|segfault\w*|panic\w*|leak\w*|regress\w*|br(oke|oken|eakage)|wrong\w*|incorrect\w*|invalid|erroneous\w*|mistake\w*|typos?\w*|overflow\w*|underflow|deadlock\w*|race|racy|hangs?|corrupt\w*|off[- ]by[- ]one|uninitiali[sz]ed|undefined|use[- ]after[- ]free|double[- ]free|null pointer|dereferenc\w+|infinite|out[- ]of[- ]bounds|spurious\w*|bogus|accidental\w*|unexpected\w*|fail(s|ed|ing|ure|ures)|flaky|vulnerab\w+|CVE-\d+|missing|forgot\w*|stale|mismatch\w*|(division|divide|dividing) by zero)\b/gi;
const CARE =
  /\b(avoid\w*|prevent\w*|correct(s|ly)?|proper(ly)?|ensure\w*|guard\w*|restore\w*|preserve\w*|repair\w*|plug|work ?around|handl(e|es|ing)|escape|don'?t|do not|never|no longer|stop|make sure|silence|tolerate|reject)\b/gi;
const NOVELTY =
  /\b(add(s|ed|ing)?|introduc\w+|implement\w*|support\w*|allow\w*|new|teach|learn|deprecat\w+|expose|enable|provide|feature|configurable|ability|possib\w+|options?)\b/gi;
const TIDYING =
  /\b(refactor\w*|renam\w+|clean ?ups?|clean(ed|ing)?|simplif\w+|tidy|reformat\w*|reorgani[sz]\w+|extract\w*|inline|moderni[sz]e|bump\w*|wip|tweak\w*|polish\w*|optimi[sz]\w+|speed ?up|faster|unused)\b/gi;
const PUBLIC_NAME =
  /^\s*(?:export\s+(?:default\s+|async\s+|abstract\s+)*\w+\s+|pub\s+\w+\s+|(?:final\s+|abstract\s+)*(?:class|interface|trait|enum)\s+|public\s+(?:[\w<>[\]?]+\s+)*?(?=\w+\s*[(=])|def\s+(?!_)|func\s+(?=[A-Z]))(\w+)|^function\s+(\w+)/;
const HEADER_NAME = /^[a-z][\w *]*[ *](\w+)\(/;

export const WORDINGS = { fault: FAULT, care: CARE, novelty: NOVELTY, tidying: TIDYING };

/** Each sign with the words in the message or the change that gave rise to it. */
export type Signals = Map<string, string>;

export function splitMessage(message: string): { subject: string; body: string } {
  const [first = '', ...rest] = message.slice(0, 8000).trim().split(/\r?\n/);
  return { subject: first.slice(0, 300).trim(), body: rest.join('\n') };
}

const stem = (word: string): string => (word.length > 4 ? word.replace(/(ing|ed|es|(?<!s)s|e)$/, '') : word);
const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .replace(/[’']/g, '')
    .match(/(?<![\w$-])[a-z]{2,}(?![\w(-])/g) ?? [];

export function messageSignals(message: string): Signals {
  const signals: Signals = new Map();
  const { subject, body } = splitMessage(message);
  // "[Cache]" and "refs:" name an area, not an intent.
  const said = subject.replace(/^(\s*\[[^\]]*\])+|\(#\d+\)/g, '').replace(/^\s*(?!fix|bug)\S+( docs?)?:\s/i, '');
  const prose = body.replace(TRAILER, '');
  const words = wordsOf(said);
  if (words[0]) signals.set(`first:${stem(words[0])}`, words[0]);
  for (const word of words) signals.set(`subject:${stem(word)}`, word);
  for (const word of wordsOf(prose)) signals.set(`body:${stem(word)}`, word);
  for (const [name, pattern] of Object.entries(WORDINGS)) {
    const [inSubject, inBody] = [said.match(pattern), [...new Set(prose.toLowerCase().match(pattern))]];
    if (inSubject) signals.set(`${name}:subject`, inSubject[0].toLowerCase());
    if (inBody[0]) signals.set(`${name}:body`, inBody[0]);
    if (inBody[1]) signals.set(`${name}:body-again`, inBody[1]);
  }
  const reporter = /^(Reported|Noticed|Bisected)-by:/im.exec(body);
  if (reporter) signals.set('message:reported', reporter[0]);
  if (/\b[0-9a-f]{7,40}\s+\(/.test(prose)) signals.set('message:cites-commit', '');
  return signals;
}

function publicNames(files: FilePatch[], sign: '+' | '-'): Set<string> {
  const names = files.flatMap((file) =>
    linesOf([file], sign).flatMap((line) => {
      const match = line.length < 300 && (file.path.endsWith('.h') ? HEADER_NAME : PUBLIC_NAME).exec(line);
      return match ? [(match[1] ?? match[2])!] : [];
    }),
  );
  return new Set(names);
}

function noteSignals(signals: Signals, notes: FilePatch[]): void {
  const text = linesOf(notes, '+').join('\n').slice(0, 4000);
  const headings = notes.flatMap((file) =>
    file.hunks.map((hunk) => {
      const lastAdded = hunk.findLastIndex((line) => line.sign === '+');
      return hunk.slice(0, lastAdded + 1).findLast((line) => /^#+ *[A-Za-z]/.test(line.text))?.text ?? '';
    }),
  );
  const entry = /^\s*(?:[-*+]\s*)?(?:\[[^\]]*\]\S*\s*|#\d+:\s*)*(fix\w*|bug\w*|correct\w*|prevent\w*|avoid\w*)\b/im;
  const fix = entry.exec(text)?.[1] ?? headings.find((heading) => /fix|security/i.test(heading));
  signals.set(fix ? 'shape:changelog-fix' : 'shape:changelog', notes[0]!.path);
}

export function shapeSignals(files: FilePatch[]): Signals {
  const signals: Signals = new Map();
  const ofKind = (kind: PathKind): FilePatch[] => files.filter((file) => kindOfPath(file.path) === kind);
  const [source, tests, docs, notes] = [ofKind('source'), ofKind('test'), ofKind('docs'), ofKind('changelog')];
  const set = (name: string, holds: unknown, detail = ''): void => void (holds && signals.set(`shape:${name}`, detail));
  const code = (sign: '+' | '-'): string[] => linesOf(source, sign).filter((line) => line.trim() && !isComment(line));
  const [added, removed] = [code('+'), code('-')];

  if (notes.length) noteSignals(signals, notes);
  for (const { path } of ofKind('news').filter((file) => file.status === 'added')) {
    const name = path.slice(path.lastIndexOf('/'));
    set('news-fix', /[./_-](bug-?fix(es)?|bug|fix(ed|es)?|security|regression)[._-]/i.test(`${name}.`), path);
    set(
      'news-feature',
      /[./_-](feat(ure)?s?|improvement|enhancement|added|new\w*|deprecat\w+|breaking|remov\w+)[._-]/i.test(`${name}.`),
      path,
    );
  }
  set('no-source', !source.length);
  set('docs-with-source', source.length && docs.length, docs[0]?.path);
  set('test-with-source', source.length && tests.length, tests[0]?.path);
  const created = source.find((file) => file.status === 'added');
  set('new-file', created, created?.path);
  set('many-files', source.length >= 4, String(source.length));
  set('one-file', source.length === 1);
  const growth = added.length - removed.length;
  for (const lines of [5, 15, 40, 120]) set(`grows-${lines}`, growth > lines, String(growth));
  set('shrinks', growth < -5, String(-growth));
  set('tiny', source.length && added.length + removed.length <= 6);
  set('rewrites', removed.length > 30, String(removed.length));

  const existing = publicNames(source, '-');
  const names = [...publicNames(source, '+')].filter((name) => !existing.has(name));
  set('new-name', names[0], names[0]);
  set('new-names', names[2], names[2]);
  const gains = (pattern: RegExp): boolean =>
    added.filter((line) => pattern.test(line)).length > removed.filter((line) => pattern.test(line)).length;
  const signature = (line: string): string | undefined => /\b(?:function|def|fn|func) +&?(\w+) *\(/.exec(line)?.[1];
  const commas = (line: string): number => line.split(/[,=]/).length;
  const oldSignatures = new Map(removed.map((line) => [signature(line), commas(line)]));
  const widened = added.find(
    (line) => signature(line) && commas(line) > (oldSignatures.get(signature(line)) ?? Infinity),
  );
  set('new-parameter', widened, widened && signature(widened));
  set('deprecates', gains(/deprecat/i));
  set('new-option', gains(/["'`]--[a-z]|\bOPT_[A-Z]+|add_?(option|argument|ini)|[a-z]Node\(["']/i));
  set('new-check', gains(/^\s*(\} *)?(else ?)?(el)?if\b/) && growth <= 15);
  set('condition', removed.some((line) => /\bif\b/.test(line)) && added.some((line) => /\bif\b/.test(line)));
  return signals;
}
