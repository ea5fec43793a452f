// A merged pull request: the commits that it brought, and one commit that can stand for them all.
import { difference } from 'es-toolkit/array';
import { readAuthorship, writeCommit, type Author } from '../../git/commit';
import { Config } from '../../git/config';
import { mergesChangedByHand, patchIds } from '../../git/diff';
import type { Git } from '../../git/git';
import { isMerge, listCommits, mergeBase, not, readCommit, readCommits, type Commit } from '../../git/log';
import { changesNothing, mergerFor } from '../../git/merger';
import { standInCommit } from '../../git/objects';
import { isEmptyCommit } from '../../placement/presence/findPresence';
import { required } from '../../util/required';
import { mergeSubject } from '../../workflow/commits/messages';
import { isPullRequest, ownRequest } from '../../workflow/commits/requests';
import { bareSubject, titleOfRequest } from '../../workflow/copies/claims';
import type { Layout } from '../../workflow/layout';

const MOST_MEMBERS = 100;
const TRAILER = /^(?:[\w-]+: |\(cherry picked from commit )/;

export interface MergedRequest {
  merge: Commit;
  /** Oldest first, without merges. */
  members: Commit[];
  /** The commits that it was started on, whose change the branch had got in another way. They are no members. */
  cameAlong: Commit[];
  /** Picking the members one by one would miss what somebody changed in a merge. */
  hasEditedMerge: boolean;
}

/** Undefined for a plain commit, and for a merge that is no request: that of a whole branch, or one that takes nothing. */
export async function readMergedRequest(layout: Layout, git: Git, merge: Commit): Promise<MergedRequest | undefined> {
  const [first, ...others] = merge.parents;
  if (!first || !others.length) return undefined;
  const { from } = mergeSubject(merge.subject);
  if (!isPullRequest(merge) && layout.integration.some(({ name }) => name === from)) return undefined;
  const brought = await readCommits(git, [...others, not(first)], ['--topo-order', '--reverse']);
  const plain = brought.filter((commit) => !isMerge(commit));
  const isWholeBranch = plain.length > MOST_MEMBERS && !isPullRequest(merge);
  if (!plain.length || isWholeBranch || (await isEmptyCommit(git, merge))) return undefined;
  const merges = [merge, ...brought.filter(isMerge)].map(({ oid }) => oid);
  const [edited, cameAlong] = await Promise.all([
    mergesChangedByHand(git, merges),
    findLanded(layout, git, merge, plain),
  ]);
  return { merge, members: difference(plain, cameAlong), cameAlong, hasEditedMerge: edited.size > 0 };
}

/** Those of a merge's commits that add nothing to its first parent: one by one, or the first so many together. */
async function findLanded(layout: Layout, git: Git, merge: Commit, commits: Commit[]): Promise<Commit[]> {
  const [before = '', tip = ''] = merge.parents;
  const base = commits.length > 1 && (await mergeBase(git, before, tip));
  if (!base || base === before) return [];
  const ids = await patchIds(git, [`${tip} ${base}`, `${merge.oid} ${before}`]);
  if (ids.get(tip) === ids.get(merge.oid)) return [];
  const merger = mergerFor({ ...layout, git }, 'text');
  let landed: Commit[] = [];
  for (const { oid } of commits.slice(0, -1).toReversed()) {
    if (!(await changesNothing(git, await merger.merge(before, oid), before))) continue;
    const early = await listCommits(git, [oid, not(before)]);
    landed = commits.filter((commit) => early.includes(commit.oid));
    break;
  }
  let onto = before;
  for (const commit of difference(commits, landed)) {
    const trial = await merger.pick(commit, onto);
    if (trial.conflicts.length) break;
    if ((await changesNothing(git, trial, onto)) && !(await isEmptyCommit(git, commit))) landed.push(commit);
    else onto = await standInCommit(git, trial.tree, [onto]);
  }
  return landed.length < commits.length ? landed : [];
}

function splitTrailers(message: string): { text: string; trailers: string[] } {
  const paragraphs = message.trim().split(/\n\s*\n/);
  const last = paragraphs.length > 1 ? (paragraphs.at(-1)?.split('\n') ?? []) : [];
  const hasTrailers = last.length > 0 && last.every((line) => TRAILER.test(line));
  return { text: (hasTrailers ? paragraphs.slice(0, -1) : paragraphs).join('\n\n'), trailers: hasTrailers ? last : [] };
}

const identity = ({ name, email }: Author): string => `${name} <${email}>`;

/** Has the whole change, the first commit's author, every message and every sign-off. It names the merge as its original. */
export async function foldRequest(
  git: Git,
  { merge, members }: MergedRequest,
  form: 'squash' | 'merge',
): Promise<Commit> {
  const written = [];
  for (const { oid } of members) written.push(await readAuthorship(git, oid));
  const { author } = required(written[0], 'the first commit of a request');
  const parts = written.map(({ message }) => splitTrailers(message));
  const own = splitTrailers((await readAuthorship(git, merge.oid)).message);
  const [title, number] = [titleOfRequest(merge, members), ownRequest(merge)];
  const description = own.text
    .split('\n\n')
    .slice(1)
    .filter((text) => bareSubject(text) !== title);
  const head = form === 'merge' ? own.text : [number ? `${title} (${number})` : title, ...description].join('\n\n');
  const texts = parts.map(({ text }) => {
    if (parts.length > 1) return `* ${text}`;
    const [subject = '', ...body] = text.split('\n\n');
    return (head.includes(subject) ? body : [subject, ...body]).filter((each) => !head.includes(each)).join('\n\n');
  });
  const others = written.map((each) => identity(each.author)).filter((each) => each !== identity(author));
  const trailers = new Set([
    ...[...parts, own].flatMap((part) => part.trailers),
    ...others.map((each) => `Co-authored-by: ${each}`),
    `(cherry picked from commit ${merge.oid})`,
  ]);
  const message = `${[head, ...texts, [...trailers].join('\n')].filter(Boolean).join('\n\n')}\n`;
  const parents = merge.parents.slice(0, 1);
  return readCommit(git, await writeCommit(git, new Config(''), { tree: merge.tree, parents, author, message }));
}
