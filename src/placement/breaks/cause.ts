// Finds the commit that made the two sides differ in the thing that a pick or a merge breaks on.
import { escapeRegExp } from 'es-toolkit/string';
import type { Git, Oid } from '../../git/git';
import { not, readCommits, type Commit } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { signaturesIn } from '../../syntax/calls';
import { readBlob, readTexts, type Break } from './break';

const MOST_COMMITS = 500;

/** What one commit's version of the file says about it. */
async function factAt(git: Git, { kind, name, path }: Break, commit: Oid): Promise<string> {
  const [blob] = await probeObjects(git, [`${commit}:${path}`]);
  if (!blob || kind === 'file') return blob ? 'there' : '';
  const text = (await readTexts(git, [blob.oid]))(blob.oid);
  if (kind !== 'arguments') {
    const uses = text.match(new RegExp(`(?<!\\w)${escapeRegExp(name)}(?!\\w)`, 'g'))?.length ?? 0;
    return String((kind === 'removed' ? uses : Math.min(uses, 1)) || '');
  }
  const { code } = await readBlob(path, blob.oid, text);
  return JSON.stringify(code && signaturesIn(code.tree).filter((each) => each.name === name));
}

/** By bisection, as each step may parse a file. */
async function onOneSide(git: Git, found: Break, side: Oid, other: Oid): Promise<Commit | undefined> {
  const options = ['--no-merges', '--topo-order', `--max-count=${MOST_COMMITS}`];
  const commits = await readCommits(git, [side, not(other)], options, [found.path]);
  if (!commits.length) return undefined;
  const now = await factAt(git, found, side);
  let [newer, older] = [0, commits.length];
  while (older - newer > 1) {
    const middle = (newer + older) >> 1;
    if ((await factAt(git, found, commits[middle]?.oid ?? side)) === now) newer = middle;
    else older = middle;
  }
  const commit = commits[newer];
  if (!commit) return undefined;
  const [before, after] = [await factAt(git, found, `${commit.oid}^`), await factAt(git, found, commit.oid)];
  return after === now && before !== now ? commit : undefined;
}

/** Looks at the `sides` in their order. For a pick, one is the commit's parent. */
export async function causeOf(git: Git, found: Break, [first, second]: [Oid, Oid]): Promise<Commit | undefined> {
  if (found.kind === 'flaw') return undefined;
  return (await onOneSide(git, found, first, second)) ?? onOneSide(git, found, second, first);
}
