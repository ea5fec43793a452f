// Leaves marked only what the two sides disagree on.
import { mergeTexts } from '../../git/mergeFile';
import { writeBlob } from '../../git/objects';
import { count } from '../../util/words';
import { linesAfter, type CarriedOver } from './carryOver';
import { doubtAboutWays } from './explain';
import type { ConflictedMerge, Suggestion } from './proposal';
import type { EditedFile } from './sides';
import { spliced } from './splices';
import { bytesOf } from './text';

/** What git makes of three versions, which get the target's line ends. */
export async function mergeLines(
  merge: ConflictedMerge,
  file: EditedFile,
  ours: string[],
  base: string[],
): Promise<{ text: Buffer; conflicts: number } | undefined> {
  const asTarget = (lines: string[]): Buffer => bytesOf({ ...file.target, lines });
  const labels = [merge.target.name, 'base', merge.incoming].flatMap((label) => ['-L', label]);
  const text = await mergeTexts(merge.git, asTarget(ours), asTarget(base), asTarget(file.changed.lines), labels);
  return text && { text, conflicts: text.toString('latin1').match(/^<{7} /gm)?.length ?? 0 };
}

/** Makes the edits that surely fit in the target and in the base, and lets git mark the rest. */
export async function proposePart(
  merge: ConflictedMerge,
  file: EditedFile,
  outcome: CarriedOver,
): Promise<Suggestion | undefined> {
  const { path, mode, base, changed, target } = file;
  const safe = outcome.carried.filter(({ ways }) => !doubtAboutWays(new Set(ways), outcome.renames));
  const inBase = safe.map(({ edit }) => ({ ...edit, lines: changed.lines.slice(edit.newStart, edit.newEnd) }));
  if (!safe.length) return undefined;
  const [before, after] = await Promise.all([
    mergeLines(merge, file, target.lines, base.lines),
    mergeLines(merge, file, linesAfter(path, target.lines, safe), spliced(base.lines, inBase) ?? base.lines),
  ]);
  if (!before || !after?.conflicts || after.conflicts >= before.conflicts) return undefined;
  const settled = `${before.conflicts - after.conflicts} of ${count(before.conflicts, 'conflict')}`;
  const why = `In ${settled} only the lines next to the change differ, so it is applied unaltered.`;
  const entry = { oid: await writeBlob(merge.git, after.text), mode };
  return { path, kind: 'edits', why, check: 'The rest stay marked.', isPartial: true, files: [{ path, entry }] };
}
