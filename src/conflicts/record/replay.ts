// Proposes anew for the conflicts of past changes, and compares that with what the maintainers committed.
import { difference } from 'es-toolkit/array';
import { changesByCommit, type FileChange } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { lineEditsOfAll } from '../../git/lineDiff';
import { probeObjects } from '../../git/objects';
import type { GitObject } from '../../git/openObjects';
import { kindOfPath } from '../../placement/change/paths';
import { isImport } from '../../placement/reach/sourceText';
import { editsBetween, type LineEdit } from '../../util/edits';
import { TimeSlicer } from '../../util/timeSlicer';
import { isRegular } from '../conflicts';
import { Alignment } from '../proposals/alignment';
import { bytesAfter, carryFile } from '../proposals/carryFile';
import { isLockFile, keyReaderFor } from '../proposals/manifests';
import { foreignNames } from '../proposals/missingNames';
import { mayNeedMore } from '../proposals/neighbours';
import { readVersions, type EditedFile } from '../proposals/sides';
import { bare, bytesOf, type Text } from '../proposals/text';
import { verifyRoughly } from '../verifier/textFile';
import type { PastChange } from './pastChanges';
import { countedWayOf, nameOfWay } from './ways';

const MOST = { filesOfChange: 12, bytes: 300_000, lines: 1000 };

/** A way of resolving, and whether the maintainers did the same. */
export type Replay = [way: string, isFollowed: boolean];

interface PastFile {
  change: PastChange;
  file: FileChange;
  target?: GitObject;
  result?: GitObject;
}

/** The files that the change edits, and that its target had in another version or not at all. */
async function filesThatDiffer(git: Git, changes: PastChange[], brought: Map<Oid, FileChange[]>): Promise<PastFile[]> {
  const edited = changes.flatMap((change) =>
    (brought.get(change.changed) ?? [])
      .filter(({ status, mode, path }) => status === 'M' && isRegular(mode) && !isLockFile(path))
      .slice(0, MOST.filesOfChange)
      .map((file) => ({ change, file })),
  );
  const blobs = await probeObjects(
    git,
    edited.flatMap(({ change, file }) => [
      `${change.target}:${file.path}`,
      `${change.result}:${file.path}`,
      file.oldOid,
      file.oid,
    ]),
  );
  return edited.flatMap((each, i) => {
    const [target, result, base, changed] = blobs.slice(4 * i, 4 * i + 4);
    const isReadable = [target ?? base, base, changed].every(
      (blob) => blob?.type === 'blob' && blob.size <= MOST.bytes,
    );
    return isReadable && target?.oid !== base?.oid && target?.oid !== changed?.oid ? { ...each, target, result } : [];
  });
}

/** As for git, edits conflict when they touch. */
const doTouch = (own: LineEdit[], other: LineEdit[]): boolean =>
  own.some((a) => other.some((b) => a.start <= b.end && b.start <= a.end));

/** The maintainers made the proposal's edits, and no other at a conflict. White space and the order of imports are theirs. */
function isFollowed(target: string[], conflicts: LineEdit[], proposed: string[], committed: string[]): boolean {
  const codeIn = (lines: string[]): string[] =>
    lines
      .filter((line) => !isImport(line))
      .map(bare)
      .filter(Boolean);
  const [before, wanted, made] = [codeIn(target), codeIn(proposed), codeIn(committed)];
  const editsTo = (after: string[]): [string, LineEdit][] | undefined =>
    editsBetween(before, after, MOST.lines)?.map((edit) => [
      [edit.start, edit.end, ...after.slice(edit.newStart, edit.newEnd)].join('\n'),
      edit,
    ]);
  const [ofProposal, ofMaintainers] = [new Map(editsTo(wanted)), editsTo(made)];
  const others = ofMaintainers?.filter(([key]) => !ofProposal.has(key)).map(([, edit]) => edit);
  if (!ofMaintainers || !others || ofMaintainers.length - others.length < ofProposal.size) return false;
  const rowOf = (line: number): number => codeIn(target.slice(0, line)).length;
  const zones = conflicts.map((each) => ({ ...each, start: rowOf(each.newStart), end: rowOf(each.newEnd) }));
  const lacksImport = difference(proposed, [...target, ...committed]).some(isImport);
  return !lacksImport && !doTouch(others, zones);
}

/** Undefined where the proposal would not have passed the verifier, which is no way of resolving. */
function replayFile(
  file: EditedFile,
  toTarget: LineEdit[],
  committed: string[],
  isUpwards: boolean,
): Replay | undefined {
  const { path, base, changed, target } = file;
  const textOf = (edit: LineEdit, { lines }: Text): string =>
    [edit.start, edit.end, ...lines.slice(edit.newStart, edit.newEnd)].join('\n');
  // Git settles the same edit on both sides by itself.
  const made = new Set(file.edits.map((edit) => textOf(edit, changed)));
  const conflicts = toTarget.filter((each) => doTouch([each], file.edits) && !made.has(textOf(each, target)));
  if (!conflicts.length) return undefined;
  const tried = carryFile(file, new Alignment(base.lines, target.lines, toTarget, keyReaderFor(path)), isUpwards);
  const way = countedWayOf(tried, isUpwards);
  if (!way || tried.disputed.length || foreignNames(path, tried.versions).lost.length || mayNeedMore(tried, ''))
    return undefined;
  const bytes = { base: bytesOf(base), target: bytesOf(target), changed: bytesOf(changed), result: bytesAfter(tried) };
  if (verifyRoughly(bytes, { path, branch: '', isUpwards })) return undefined;
  return [nameOfWay(way, path, isUpwards), isFollowed(target.lines, conflicts, tried.versions.result, committed)];
}

/** For each change, by the id of its result. */
export async function replayAll(git: Git, changes: PastChange[], isUpwards: boolean): Promise<Map<Oid, Replay[]>> {
  const replays = new Map(changes.map(({ result }): [Oid, Replay[]] => [result, []]));
  if (!changes.length) return replays;
  const [brought, taken] = await Promise.all([
    changesByCommit(
      git,
      changes.map(({ changed, base }) => `${changed} ${base}`),
    ),
    changesByCommit(
      git,
      changes.map(({ result, target }) => `${result} ${target}`),
    ),
  ]);
  const files = await filesThatDiffer(git, changes, brought);
  for (const { change, file, target, result } of files) {
    if (target || kindOfPath(file.path) === 'source') continue;
    const isItsOwn = ({ path }: FileChange): boolean =>
      !!brought.get(change.changed)?.some((each) => each.path === path);
    const elsewhere = (taken.get(change.result) ?? []).filter(
      (each) => !isItsOwn(each) && kindOfPath(each.path) === kindOfPath(file.path),
    );
    // Git has followed a renamed file by itself.
    if (!elsewhere.some(({ status }) => status === 'M'))
      replays.get(change.result)?.push([nameOfWay('absent', file.path, isUpwards), !result && !elsewhere.length]);
  }

  const both = files.flatMap(({ target, ...rest }) => (target ? { ...rest, target } : []));
  const [edits, toTargets] = await Promise.all([
    lineEditsOfAll(
      git,
      both.map(({ file }) => [file.oldOid, file.oid]),
    ),
    lineEditsOfAll(
      git,
      both.map(({ file, target }) => [file.oldOid, target.oid]),
      true,
    ),
  ]);
  const conflicted = both
    .map((each, i) => ({ ...each, edits: edits[i] ?? [], toTarget: toTargets[i] ?? [] }))
    .filter((each) => doTouch(each.edits, each.toTarget));
  const texts = await readVersions(
    git,
    conflicted.flatMap(({ file, target, result }) => [file.oldOid, file.oid, target.oid, result?.oid ?? '']),
  );
  const slicer = new TimeSlicer();
  for (const [i, { change, file, edits, toTarget }] of conflicted.entries()) {
    const [base, changed, target, result] = texts.slice(4 * i, 4 * i + 4);
    const replay =
      base &&
      changed &&
      target &&
      replayFile({ ...file, base, changed, target, edits }, toTarget, result?.lines ?? [], isUpwards);
    if (replay) replays.get(change.result)?.push(replay);
    await slicer.pause();
  }
  return replays;
}
