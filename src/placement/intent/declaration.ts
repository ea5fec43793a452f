// What the author or the team said outright about a change.
import { matchesGlob } from '../../util/glob';
import type { Policy } from '../../workflow/policy/policy';
import { describeSignal } from './reasons';
import type { Signals } from './signals';
import { LONGEST_MESSAGE, readSubject, splitMessage } from './subject';

export interface Declaration {
  /**
   * `backport` asks for an older branch, whatever the change is. `chore` is upkeep, which some projects also put on
   * older branches. `feature` rules an older branch out.
   */
  says: 'backport' | 'fix' | 'chore' | 'feature';
  reason: string;
  /** A team's own pattern, which outranks the history. */
  isPolicy?: boolean;
  /** The branches or versions that it asks for. */
  branches?: string[];
  /** The branches between those and the mainline are meant too. */
  andNewer?: boolean;
}

const OPT_OUT =
  /^Cc:.*\bstable\+noautosel\b.*|^(Pick-to|Backport(-to)?|Backpatch(-through)?): *(no|none|never|n\/a|-)(?![\w./-]).*|^No-backport\b.*|\[(no|skip)[- ]backport\]|(^|(?<=[.;,] ))(please )?(do not|don['’]t) back-?port\b/im;
const BRANCH_LINE = /^(Pick-to|Backport(?:-to)?(?=:.*(?:\d|maint|stable))|Backport-to|Backpatch-through):(.*)/im;
const STABLE_LINE = /^Cc:(?:.*\bstable@\S*| *<?(?:[\w.]+-)?stable>?(?= *(?:#|$)))(.*)/im;
const CAUSE_LINE = /^Fixes:\s*[0-9a-f]{7,}\b/im;
const RELEASING =
  /^(v?\d+\.\d|(bump|release|prepare|start|update|set)\b.{0,20}\b(version (to |for )?v?\d|(next |for |the )release$|development)|release v?\d)/i;

const UPGRADING = /^bump(s|ed)? |^(upgrade|update)[ds]? (\S+ ){0,4}to (\S+ ){0,4}v?\d+\.\d\S*( \(.*\))?$/i;
const TIDYING =
  /^((fix|correct|address|silence|resolve)\w* )?((a|an|the|some|more|few|minor|small|various|new|failing) )*(typos?|spelling|grammar|lint(s|er|ing)?|CS|code style|coding standards?|formatting|white ?space|indentation|flak[ye]\w*|CI|phpstan|psalm|mypy|rubocop|clippy|eslint|checkstyle)( (errors?|warnings?|issues?|failures?|offen[cs]es|violations?|tests?|fix(es)?))?($|[.,]| (in|on|for|and|found|across|after) | [[(])/i;
const HARM = /\b(crash\w*|caus\w+|break\w*|broke\w*|prevent\w*|regression|exception|leak\w*)\b/i;

export const isUpgrade = (message: string): boolean => UPGRADING.test(readSubject(splitMessage(message).subject).said);

export function findDeclaration(message: string, shape: Signals, policy: Policy): Declaration | undefined {
  const text = message.slice(0, LONGEST_MESSAGE);
  const optOut = OPT_OUT.exec(text)?.[0].trim();
  if (optOut) return { says: 'feature', reason: `The message opts out of backports: “${optOut}”.` };
  const byPolicy = declaredByPolicy(text, policy);
  if (byPolicy?.says === 'feature') return byPolicy;
  return askedBackport(text) ?? byPolicy ?? declaredByNews(shape) ?? declaredBySubject(text);
}

/** A trailer that asks for an older branch, or names the commit that caused the fault. */
export function askedBackport(message: string): Declaration | undefined {
  if (OPT_OUT.test(message)) return undefined;
  const [branchLine, stableLine] = [BRANCH_LINE.exec(message), STABLE_LINE.exec(message)];
  const line = (branchLine ?? stableLine ?? CAUSE_LINE.exec(message))?.[0];
  if (!line) return undefined;
  const asked = { says: 'backport', reason: `The message has a “${line.trim()}” line.` } as const;
  if (!branchLine) return { ...asked, branches: stableLine?.[1]?.match(/(?<!\d)\d+\.\d+/g) ?? [], andNewer: true };
  const [, key = '', names = ''] = branchLine;
  return {
    ...asked,
    branches: names.match(/\w[\w./-]*/g) ?? [],
    andNewer: /through/i.test(key) || names.includes('+'),
  };
}

function declaredByPolicy(message: string, { featurePatterns, fixPatterns }: Policy): Declaration | undefined {
  const lines = message.toLowerCase().split(/\r?\n/).filter(Boolean);
  const matching = (patterns: string[] = []): string | undefined =>
    patterns.find((pattern) => lines.some((line) => matchesGlob(pattern.toLowerCase(), line)));
  const [feature, fix] = [matching(featurePatterns), matching(fixPatterns)];
  if (!feature && !fix) return undefined;
  const says = feature ? 'feature' : 'fix';
  return { says, reason: `The message matches the ${says} pattern “${feature ?? fix}”.`, isPolicy: true };
}

function declaredByNews(shape: Signals): Declaration | undefined {
  const isFix = shape.has('shape:news-fix');
  if (isFix === shape.has('shape:news-feature')) return undefined;
  const signal = isFix ? 'shape:news-fix' : 'shape:news-feature';
  // An improvement's news file does not rule out an older branch in every project.
  return { says: isFix ? 'fix' : 'chore', reason: describeSignal(signal, shape.get(signal) ?? '') };
}

function declaredBySubject(message: string): Declaration | undefined {
  const { subject } = splitMessage(message);
  if (/^(fixup|squash|amend)! /.test(subject))
    return { says: 'feature', reason: 'It will be folded into an earlier commit.' };
  const { type, said } = readSubject(subject);
  if (type?.isBreaking) return { says: 'feature', reason: 'The subject marks a breaking change.' };
  const tidying = type?.kind !== 'feature' && !HARM.test(said) && TIDYING.exec(said)?.[5];
  if (tidying) return { says: 'chore', reason: `The subject says that it is about “${tidying}”.` };
  if (type) return { says: type.kind, reason: `The subject is marked “${type.text}”.` };
  if (RELEASING.test(said)) return { says: 'feature', reason: 'It prepares a release or a new version.' };
  return UPGRADING.test(said) && !HARM.test(said) ? { says: 'chore', reason: 'It updates a dependency.' } : undefined;
}
