// Turns a message into the named signs that the fitted weights apply to.
import { readSubject, splitMessage } from './subject';

/** A word this short keeps its ending. */
const SHORT_WORD = 4;
const FEWEST_TELLING_WORDS = 4;
const TRAILER = /^[A-Z][a-z]+(-[A-Za-z]+)*-(by|to|id|on):.*$/gim;
/** Code, output and quotations, which are indented or fenced. */
const QUOTED_LINES = /^```[^]*?^```|^(\t| {4}|>).*$/gm;
const FAULT =
  /\b(fix(es|ed|ing)?|bug(fix|gy|s)?|crash\w*|segfault\w*|panic\w*|leak\w*|regress\w*|br(oke|oken|eakage)|wrong\w*|incorrect\w*|invalid|erroneous\w*|mistake\w*|typos?\w*|overflow\w*|underflow|deadlock\w*|race|racy|hangs?|corrupt\w*|off[- ]by[- ]one|uninitiali[sz]ed|undefined|use[- ]after[- ]free|double[- ]free|null pointer|dereferenc\w+|infinite|out[- ]of[- ]bounds|spurious\w*|bogus|accidental\w*|unexpected\w*|fail(s|ed|ing|ure|ures)|flaky|vulnerab\w+|CVE-\d+|missing|forgot\w*|stale|mismatch\w*|(division|divide|dividing) by zero)\b/gi;
const CARE =
  /\b(avoid\w*|prevent\w*|correct(s|ly)?|proper(ly)?|ensure\w*|guard\w*|restore\w*|preserve\w*|repair\w*|plug|work ?around|handl(e|es|ing)|escape|don'?t|do not|never|no longer|stop|make sure|silence|tolerate|reject)\b/gi;
const NOVELTY =
  /\b(add(s|ed|ing)?|introduc\w+|implement\w*|support\w*|allow\w*|new|teach|learn|deprecat\w+|expose|enable|provide|feature|configurable|ability|possib\w+|options?)\b/gi;
const TIDYING =
  /\b(refactor\w*|renam\w+|clean ?ups?|clean(ed|ing)?|simplif\w+|tidy|reformat\w*|reorgani[sz]\w+|extract\w*|inline|moderni[sz]e|bump\w*|wip|tweak\w*|polish\w*|optimi[sz]\w+|speed ?up|faster|unused)\b/gi;
const WORDINGS = { fault: FAULT, care: CARE, novelty: NOVELTY, tidying: TIDYING };
const PHRASES = {
  wish: /\b(teach|learn|would be (nice|useful|helpful)|make it possible|can now|add(ing)? (a |an |the )?(new|support)|introduce a|let users|allow(s|ing)? (the )?users?|convenient|user.friendly|confusing|currently|this (adds|allows|enables)|not (yet )?supported|there is no way|useful|helpful)\b/i,
  repair:
    /\b(fix (this|it|that|the)|this fixes|bugs?|regress\w+|reproduc\w+|instead of|should (not|have|be)|supposed to|intended|oversight|forg[eo]t\w*|no longer|used to|stopped|compil\w+|warnings?|test fail\w*)\b/i,
  speed: /\b(faster|performance|speed\w*|slow\w*|optimi\w+)\b/i,
  setting: /\b(config(uration)? (option|variable|setting)|command.line|new (option|flag|config))/i,
};

/** A body with more words than this has each word's weight scaled down, so that length alone does not decide. */
const FULL_STRENGTH = 8;
const LONG_BODY = 200;
/** With a long message, each of these gets a second weight, since it then means something else. */
const WEIGHED_AGAIN = ['tiny', 'small', 'no-source', 'test-with-source', 'docs-with-source', 'changelog'];

/** Each sign with the words in the message or the change that gave rise to it. */
export type Signals = Map<string, string>;

const stem = (word: string): string => (word.length > SHORT_WORD ? word.replace(/(ing|ed|es|(?<!s)s|e)$/, '') : word);
const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .replace(/[’']/g, '')
    .match(/(?<![\w$-])[a-z]{2,}(?![\w(-])/g) ?? [];

/** `actions/stale` and `--no-fail` are names, and say nothing about a fault. */
const withoutNames = (text: string): string => text.replace(/`[^`\n]*`|(?<!\S)\S*\w\/\w\S*|--\w\S*/g, ' ');

export const stemsOf = (text: string): string[] => wordsOf(text).map(stem);

export const isTerse = (message: string): boolean =>
  readSubject(splitMessage(message).subject).said.split(/\s+/).length < FEWEST_TELLING_WORDS;

/** Whether a subject says so little, or so plainly means something else, that the change's shape must not decide. */
export function isVague(message: string): boolean {
  const said = readSubject(splitMessage(message).subject).said;
  const generic =
    /^(updat|chang|tweak|adjust|edit|modif|touch|revis|rework|work|wip|misc|minor|more|some|small|improv|add\b|set\b|try|test|implement|introduc|support|enabl|teach)/i;
  return isTerse(message) || generic.test(said) || said.search(TIDYING) >= 0;
}

export function allSignals(message: string, shape: Signals): Signals {
  const signals: Signals = new Map(shape);
  const { subject, body } = splitMessage(message);
  const said = withoutNames(readSubject(subject).said);
  const prose = withoutNames(body.replace(TRAILER, '').replace(QUOTED_LINES, ''));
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
  for (const [name, pattern] of Object.entries(PHRASES)) {
    const phrase = pattern.exec(prose.replace(/\s+/g, ' '));
    if (phrase) signals.set(`${name}:body`, phrase[0].toLowerCase());
  }
  if (prose.length > LONG_BODY) {
    signals.set(signals.has('fault:body') || signals.has('fault:subject') ? 'message:fault' : 'message:no-fault', '');
    for (const name of WEIGHED_AGAIN)
      if (shape.has(`shape:${name}`)) signals.set(`shape:${name}-2`, shape.get(`shape:${name}`) ?? '');
  }
  const reporter = /^(Reported|Noticed|Bisected)-by:/im.exec(body);
  if (reporter) signals.set('message:reported', reporter[0]);
  if (/\b[0-9a-f]{7,40}\s+\(/.test(prose)) signals.set('message:cites-commit', '');
  return signals;
}

export function sharingStrength(names: string[]): [string, number][] {
  const strength = Math.min(1, Math.sqrt(FULL_STRENGTH / names.length));
  return names.map((name) => [name, strength]);
}

/** How strongly each signal counts, from 0 to 1. */
export function strengthsOf(signals: Signals): Map<string, number> {
  const names = [...signals.keys()];
  const bodyWords = names.filter((name) => name.startsWith('body:'));
  return new Map([...names.map((name): [string, number] => [name, 1]), ...sharingStrength(bodyWords)]);
}

export const isLong = (signals: Signals): boolean => signals.has('message:fault') || signals.has('message:no-fault');
