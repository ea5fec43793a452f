// The branch, the title and the text of a backport's pull request. Each says what is in it.
import type { RequestText } from '../../forge/connector';
import { isMerge } from '../../git/log';
import { shortOid } from '../../git/refs';
import { count, listed } from '../../util/words';
import { branchTag, withTag } from '../../workflow/copies/branchTag';
import type { Layout } from '../../workflow/layout';
import type { PickedChange, PullRequest } from '../plan/plan';
import { slugOf } from '../pullRequests/branchNames';
import { asCode, paragraphs } from '../pullRequests/text';
import { asRequests, idOf, shortened, type NamedChange } from './changeNames';

const LONGEST_TITLE = 100;
const MOST_NUMBERS = { inBranch: 4, inTitle: 8 };

/** Empty unless each change has one. */
function numbersOf(changes: NamedChange[]): string[] {
  return changes.every(({ number }) => number) ? [...new Set(changes.flatMap(({ number }) => number ?? []))] : [];
}

export const backportFolder = (base: string): string => `backport/${base}/`;

export function backportBranch(base: string, asked: NamedChange[]): string {
  const changes = asRequests(asked);
  const [numbers, slug] = [numbersOf(changes), slugOf(changes[0]?.title ?? '')];
  if (changes.length < 2) return backportFolder(base) + slug;
  const byNumbers = numbers.length > 1 && numbers.length <= MOST_NUMBERS.inBranch;
  return backportFolder(base) + (byNumbers ? numbers.join('-') : `${slug}-and-${changes.length - 1}-more`);
}

function titleOfSeveral(changes: NamedChange[]): string {
  const titles = changes.map(({ title }) => title).join('; ');
  if (titles.length <= LONGEST_TITLE) return titles;
  const numbers = numbersOf(changes).map((number) => (changes[0]?.sign ?? '#') + number);
  if (numbers.length > 1 && numbers.length <= MOST_NUMBERS.inTitle)
    return `Backport ${listed(numbers, numbers.length)}`;
  return `${shortened(changes[0]?.title ?? '')}, and ${count(changes.length - 1, 'more change')}`;
}

export async function backportText(
  layout: Layout,
  base: string,
  changes: PickedChange[],
): Promise<RequestText & Pick<PullRequest, 'backport'>> {
  const tag = await branchTag(layout.repository.git, layout, base, 'titles');
  return { ...backportWords(base, tag, changes), backport: { tag, changes } };
}

export function backportWords(base: string, tag: string, picked: NamedChange[]): RequestText {
  const changes = asRequests(picked);
  const origin = (change: NamedChange): string => {
    if (change.madeOn) return `the request for ${change.madeOn}`;
    return change.number ? `${idOf(change)} (${shortOid(change.commit.oid)})` : idOf(change);
  };
  const only = changes.length === 1 ? changes[0] : undefined;
  const plain = only?.title ?? titleOfSeveral(changes);
  const title = withTag(tag, plain);
  const { author, commits = [] } = only?.original ?? {};
  const hasOwnText = only && !isMerge(only.commit) && commits.length < 2;
  const credit = author ? ` by ${asCode(author)}` : '';
  return {
    title: title === plain ? `${title} (backport to ${base})` : title,
    body: only
      ? paragraphs(`Backport of ${origin(only)}${credit} to ${base}.`, hasOwnText ? only.commit.body : '')
      : changes.map((change) => `- ${origin(change)} ${change.title}`).join('\n'),
  };
}
