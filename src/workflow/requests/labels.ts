// What a request's labels and milestone say about backports.
import type { ForgeRequest } from '../../forge/connector';
import { classify, isNamedBy } from '../branches/names';
import { compareReleases, parseRelease } from '../branches/releases';
import type { Snapshot } from '../snapshot';

const BACKPORT = /back-?port|cherry[- ]?pick/i;
const SEPARATORS = /^[\s:/_=>-]+|[\s:/_-]+$/g;
const FIRST_WORD = /^[a-z'’]+(?=$|[\s:/_-])/i;
const FILLER = /^(needs?|needed|requires|requested|candidate|please|auto|status|action|do|to|for|into|on)$/i;
const NEGATION = /^(no|not|none|never|don['’]?t|won['’]?t|skip|declined|rejected|denied)$/i;
/** Such as `2.0.1`, `v2.x` or `Shop 2.0.1`. A sprint may have such a number too. */
const VERSION_TITLE = /^(?:(?!sprint|iteration|week)[a-z]+ )?v?(\d+(?:\.\d+)*\.(?:\d+|x))$/i;
export const BRANCH_PLACEHOLDER = '{branch}';

export interface BackportLabel {
  text: string;
  /** `other` is one such as `backported`, which decides nothing. */
  says: 'backport' | 'decline' | 'other';
  /** As it is written. Missing for a label that is about every branch. */
  name?: string;
  /** Missing too where this repository has no such branch. */
  branch?: string;
}

/** `6.5` names `release/6.5`, and also `maint` while that has the releases of 6.5. */
function branchNamed({ integration, branches }: Snapshot, word: string): string | undefined {
  if (branches.get(word)?.remote) return word;
  const version = /^v?\d/.test(word) ? (classify(word)?.version ?? []) : [];
  const hasItsReleases = ({ role, parsedName, latestTag = '' }: Snapshot['integration'][number]): boolean =>
    role === 'maintenance' &&
    parsedName.kind !== 'line' &&
    version.length > 0 &&
    version.slice(0, 2).every((part, i) => parseRelease(latestTag)?.version[i] === part);
  const named = integration
    .filter((branch) => branch.name.toLowerCase() === word.toLowerCase() || isNamedBy(branch, word))
    .sort((a, b) => b.parsedName.version.length - a.parsedName.version.length);
  return (named.find(({ retired }) => !retired) ?? named[0] ?? integration.find(hasItsReleases))?.name;
}

/** What stands in the placeholder's place: empty for a pattern without one, and undefined for another label. */
function nameByPattern(pattern: string, label: string): string | undefined {
  const [before = '', after] = pattern.toLowerCase().split(BRANCH_PLACEHOLDER);
  const lower = label.toLowerCase();
  if (after === undefined) return lower === before ? '' : undefined;
  const fits = lower.startsWith(before) && lower.endsWith(after) && label.length > before.length + after.length;
  return fits ? label.slice(before.length, label.length - after.length) : undefined;
}

/** Takes the words off that stand between "backport" and a branch's name. */
function withoutFiller(snapshot: Snapshot, text: string): { rest: string; isNegated: boolean } {
  const rest = text.replace(SEPARATORS, '');
  const word = FIRST_WORD.exec(rest)?.[0] ?? '';
  if (snapshot.branches.has(rest) || !(FILLER.test(word) || NEGATION.test(word))) return { rest, isNegated: false };
  const after = withoutFiller(snapshot, rest.slice(word.length));
  return { ...after, isNegated: after.isNegated || NEGATION.test(word) };
}

/** Undefined for a label that is not about backports. */
export function readLabel(snapshot: Snapshot, text: string): BackportLabel | undefined {
  const label = (says: BackportLabel['says'], name: string): BackportLabel =>
    name ? { text, says, name, branch: branchNamed(snapshot, name) } : { text, says };
  const { backportLabels = [], declineLabels = [] } = snapshot.policy;
  for (const [says, patterns] of [['decline', declineLabels] as const, ['backport', backportLabels] as const]) {
    const name = patterns.map((pattern) => nameByPattern(pattern, text)).find((each) => each !== undefined);
    if (name !== undefined) return label(says, name);
  }
  const word = BACKPORT.exec(text);
  if (!word) return undefined;
  const before = withoutFiller(snapshot, text.slice(0, word.index).replace(/^[^\p{L}\p{N}]+/u, ''));
  const after = withoutFiller(snapshot, text.slice(word.index + word[0].length));
  const read = label(before.isNegated || after.isNegated ? 'decline' : 'backport', before.rest || after.rest);
  const isBranchLike = !read.name || !!read.branch || classify(read.name)?.series === '';
  return isBranchLike && !(before.rest && after.rest) ? read : { text, says: 'other' };
}

export const backportLabelsOf = (snapshot: Snapshot, { labels }: Pick<ForgeRequest, 'labels'>): BackportLabel[] =>
  labels.flatMap((text) => readLabel(snapshot, text) ?? []);

/** The one that declines a backport to the branch, if there is one. */
export const declineAmong = (labels: BackportLabel[], branch: string): BackportLabel | undefined =>
  labels.find((label) => label.says === 'decline' && (!label.name || label.branch === branch));

/** The branch whose coming release a milestone stands for. One that has been released has been decided. */
export function branchOfMilestone(snapshot: Snapshot, title: string): string | undefined {
  if (snapshot.integration.some(({ name }) => name === title)) return title;
  const version = VERSION_TITLE.exec(title)?.[1];
  const name = version && branchNamed(snapshot, version);
  const branch = snapshot.integration.find((each) => each.name === name);
  if (!branch || !version) return undefined;
  const [planned, last] = [parseRelease(version), parseRelease(branch.latestTag ?? '')];
  const isOut = !version.endsWith('x') && planned && last && compareReleases({ ...planned, name: '' }, last) < 0;
  return isOut ? undefined : branch.name;
}
