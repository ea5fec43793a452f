// Shows that a copy which was adapted for another branch has all of the change, and nothing besides.
import { countBy } from 'es-toolkit/array';
import { blobsOf, changedFiles } from '../../git/diff';
import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { readObjects } from '../../git/objects';
import { shortOid } from '../../git/refs';
import { isNote } from '../../placement/change/paths';
import { outlineByIndentation } from '../../syntax/indentOutline';
import { sourceIn } from '../../syntax/reading';
import { editsBetween } from '../../util/edits';
import type { ConflictedMerge } from '../proposals/proposal';
import { keyOf, MOST_CHANGED_LINES } from './versions';

/** Each edit as its file and its outermost block. Their words are the adapter's to choose. */
async function placesEdited({ git }: ConflictedMerge, from: Oid, to: Oid): Promise<string[]> {
  const files = (await changedFiles(git, { from, to })).filter(({ path }) => !isNote(path));
  const blobs = await readObjects(git, blobsOf(files));
  return files.flatMap(({ path }, i) => {
    const [before = [], after = []] = [blobs[2 * i], blobs[2 * i + 1]].map((blob) =>
      outlineByIndentation(path, blob ? sourceIn(blob.content) : '').lines.filter(({ role }) => !role),
    );
    const edits = editsBetween(before.map(keyOf), after.map(keyOf), MOST_CHANGED_LINES);
    const places = edits?.map(({ start, end, newStart }) => (start < end ? before[start] : after[newStart])?.block.key);
    return (places ?? ['']).map((key = '') => `${path}\0${/^\n[^\n(]*/.exec(key)?.[0] ?? ''}`);
  });
}

/** The thing to check, if there is one. */
export async function verifyCopy(
  merge: ConflictedMerge,
  { oid, parents: [parent] }: Commit,
): Promise<string | undefined> {
  const { base, source } = merge;
  if (!base || !source || !parent) return 'Compare the two.';
  const [wanted = {}, made = {}] = (
    await Promise.all([placesEdited(merge, base, source), placesEdited(merge, parent, oid)])
  ).map((places) => countBy(places, (place) => place));
  const moreIn = (own: Record<string, number>, other: Record<string, number>): string | undefined =>
    Object.entries(own)
      .find(([place, times]) => times > (other[place] ?? 0))?.[0]
      .split('\0')[0];
  const [lacking, extra] = [moreIn(wanted, made), moreIn(made, wanted)];
  if (lacking) return `${shortOid(oid)} lacks some of the change to ${lacking}.`;
  return extra && `${shortOid(oid)} has an edit to ${extra} that the change does not have.`;
}
