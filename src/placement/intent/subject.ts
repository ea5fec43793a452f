// Takes a subject apart: tickets, emoji and areas, a type such as `fix:`, and what it then says.

/** Only so much is read, which keeps the patterns quick on a pasted log. */
export const LONGEST_MESSAGE = 8000;
const LONGEST_SUBJECT = 300;

export interface SubjectType {
  kind: 'fix' | 'feature' | 'chore';
  /** As it was written, such as `feat(cart):`. */
  text: string;
  isBreaking: boolean;
}

export interface ReadSubject {
  type?: SubjectType;
  /** What stands before the sentence, apart from tickets: `refs`, `Cache`, `feat`. */
  labels: string[];
  said: string;
}

const TYPES: [SubjectType['kind'], RegExp][] = [
  ['fix', /^(fix|bugfix|hotfix|bug|🐛|🚑|:bug:|:ambulance:)$/iu],
  ['feature', /^(feat|feature|enh|✨|:sparkles:)$/iu],
  ['chore', /^(refactor|style|perf|chore|docs?|tests?|tst|ci|build|deps|♻|📝|🎨|✅|👷|:memo:|:recycle:|:art:)$/iu],
];

/** Each takes one piece off the front. The first group is its label. */
const PIECES = [
  /^(?:[A-Z][A-Z\d]+-\d+|(?:gh|GH|bpo)-\d+|#\d+|\d+(?=:)|\([A-Z#][A-Z\d]*-?\d+\))(?![\w.-])/,
  /^(\p{Extended_Pictographic})(?:\uFE0F|\u200D\p{Extended_Pictographic})*/u,
  /^(:[a-z_]+:)/,
  /^\[([^\]]*)\]/,
  /^([^\s(:!]+)(?: docs?)?(?: ?\([^)]*\))?!?:(?=\s|$)/,
  /^(fix|feat|chore)(?:\([^)]*\))?!?:/i,
  /^([\w./-]+) +\|/,
  /^\(([\w./-]+)\)/,
];
const SEPARATORS = /^[\s|:,/–—-]+(?=[^\s-])(?<!:(?=[a-z_]+:))/;

export function splitMessage(message: string): { subject: string; body: string } {
  const [first = '', ...rest] = message.slice(0, LONGEST_MESSAGE).trim().split(/\r?\n/);
  return { subject: first.slice(0, LONGEST_SUBJECT).trim(), body: rest.join('\n') };
}

export function readSubject(subject: string): ReadSubject {
  const read: ReadSubject = { labels: [], said: subject.replace(/(?<!\s)\s*\(#\d+\)/g, '') };
  const types: SubjectType[] = [];
  for (let piece = nextPiece(read.said); piece; piece = nextPiece(read.said)) {
    const [text, label] = piece;
    read.said = read.said.slice(text.length).replace(SEPARATORS, '').trim();
    if (!label) continue;
    read.labels.push(label);
    const kind = kindOf(label, text);
    if (kind) types.push({ kind, text, isBreaking: text.endsWith('!:') });
  }
  // A written type is more deliberate than an emoji.
  return { ...read, type: types.find(({ text }) => /^[[\w]/.test(text)) ?? types[0] };
}

const nextPiece = (text: string): RegExpExecArray | undefined =>
  PIECES.map((pattern) => pattern.exec(text)).find((match) => match !== null);

function kindOf(label: string, text: string): SubjectType['kind'] | undefined {
  // In brackets, it is more often the name of a component.
  if (/^security$/i.test(label) && text.endsWith(':')) return 'fix';
  if (/^\w+(\(.*\))?!:$/.test(text)) return 'feature';
  return TYPES.find(([, pattern]) => pattern.test(label))?.[0];
}
