import { stageLabel, type Conflict } from '../../conflicts/conflicts';
import { isEditedToTheEnd } from '../../conflicts/handEdits';
import { leftoverMarker } from '../../conflicts/markers';
import { beyondConflicts, settledWorkingFile, type LineChanges, type SideNumber } from '../../conflicts/oneSide';
import { withdrawProposal } from '../../conflicts/proposals/accept';
import { acceptSide, keepBoth, keepNewer, markResolved, takeStage } from '../../conflicts/resolve';
import { BranchwiseError } from '../../git/errors';
import type { StageNumber } from '../../git/staging';
import type { SavedWork } from '../../uncommitted/saved';
import { count, listed } from '../../util/words';
import { confirm } from '../common/messages';
import { clipped } from '../common/text';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { chooseStage, filesFor, type ConflictInvocation } from './choose';
import { COPY_IS_KEPT, handEdited, mentionSaved, saveConflicted } from './edits';
import { completeMergeEditor } from './mergeEditor';
import { openConflict, type ConflictedFile } from './open';
import { proposalsOf, rejectedIn } from './proposals';
import { noteSettled, usualOf } from './usual';

const EXAMPLES = 4;
/** A dialog wraps longer lines, and they then run into each other. */
const EXAMPLE_LENGTH = 42;

async function changeFiles(files: ConflictedFile[], work: (file: ConflictedFile) => Promise<void>): Promise<void> {
  const repo = files[0]?.repo;
  if (!repo) return;
  await saveConflicted(
    repo,
    files.map(({ conflict }) => conflict),
  );
  try {
    for (const file of files) await work(file);
  } finally {
    await repo.refresh('files');
    void repo.scm.status();
  }
}

/** `keepsEdits` says where the action builds on the working file, so that there is nothing to ask. */
export async function overwrite(
  files: ConflictedFile[],
  action: (file: ConflictedFile) => Promise<SavedWork | undefined>,
  keepsEdits?: (file: ConflictedFile) => Promise<boolean>,
): Promise<void> {
  const repo = files[0]?.repo;
  if (!repo) return;
  const conflicts = files.map(({ conflict }) => conflict);
  await saveConflicted(repo, conflicts);
  const overwritten: Conflict[] = [];
  for (const file of files) if (!(await keepsEdits?.(file))) overwritten.push(file.conflict);
  const edited = await handEdited(repo, overwritten);
  const question = `Overwrite your edits to ${listed(edited, 3)}?`;
  if (edited.length && !(await confirm(question, COPY_IS_KEPT, 'Overwrite'))) return;
  const saved: SavedWork[] = [];
  await changeFiles(files, async (file) => {
    const copy = await action(file);
    if (copy && edited.includes(file.conflict.path)) saved.push(copy);
  });
  if (saved[0]) mentionSaved({ ...saved[0], paths: saved.flatMap(({ paths }) => paths) });
}

async function markUnlessMarkersRemain(file: ConflictedFile): Promise<void> {
  const { path } = file.conflict;
  const line = await leftoverMarker(file.git, path);
  if (
    !line ||
    (await confirm(
      `${path} still has a conflict marker on line ${line}.`,
      'It would be committed as part of the file.',
      'Mark as Resolved Anyway',
    ))
  )
    await markResolved(file);
  else await openConflict(file);
}

export async function keepUsualSides({ repo }: Invocation): Promise<void> {
  await repo.refresh('files');
  const usual = await usualOf(repo);
  const open = repo.conflicts?.files.filter(({ path, resolved }) => !resolved && usual.has(path)) ?? [];
  if (!open.length) throw new BranchwiseError('nothing-to-do', 'No open conflict has a usual resolution.');
  await overwrite(await filesFor(repo, open), keepNewer);
  // A deleted file conflicts once or twice, and needs no rule.
  noteSettled(
    repo,
    open.filter(({ stages }) => stages[2]).map(({ path }) => path),
  );
}

function describeLines(verb: string, lines: string[]): string[] {
  if (!lines.length) return [];
  const examples = lines.filter((line) => /\w{3}/.test(line)).slice(0, EXAMPLES);
  const heading = `${verb} ${count(lines.length, 'other line')}${examples.length < lines.length ? ', such as' : ''}:`;
  return [[heading, ...examples.map((line) => `    ${clipped(line, EXAMPLE_LENGTH)}`)].join('\n')];
}

/** Asks only when the whole file differs from settling its conflicts. */
async function mayTakeWhole(files: ConflictedFile[], stage: StageNumber): Promise<boolean> {
  const [first] = files;
  if (!first) return true;
  await saveConflicted(
    first.repo,
    files.map(({ conflict }) => conflict),
  );
  const changes: (LineChanges & { path: string })[] = [];
  for (const file of files) changes.push({ path: file.conflict.path, ...(await beyondConflicts(file, stage)) });
  const paths = changes.filter(({ brings, drops }) => brings.length || drops.length).map(({ path }) => path);
  if (!paths.length) return true;
  const detail = [
    ...describeLines(
      'Besides the conflicts, that brings',
      changes.flatMap(({ brings }) => brings),
    ),
    ...describeLines(
      'It drops',
      changes.flatMap(({ drops }) => drops),
    ),
  ];
  const question = `Take the whole of ${listed(paths, 3)} from ${stageLabel(first.situation, stage)}?`;
  return confirm(question, detail.join('\n\n'), 'Take Whole File');
}

export async function takeWholeFile({ file, files, stage }: ConflictInvocation): Promise<void> {
  const chosen = stage ?? (await chooseStage(file, 'Take which version, as a whole?'));
  if (await mayTakeWhole(files, chosen)) await overwrite(files, (each) => takeStage(each, chosen));
}

async function accept({ files }: ConflictInvocation, side: SideNumber): Promise<void> {
  // A change to a file that the branch does not have can only come with all the rest of it.
  const restored = side === 3 ? files.filter(({ conflict }) => !conflict.stages[2]) : [];
  if (!(await mayTakeWhole(restored, side))) return;
  await overwrite(
    files,
    (file) => acceptSide(file, side),
    async (file) => !!(await settledWorkingFile(file, side)),
  );
}

export const acceptCurrent = (call: ConflictInvocation): Promise<void> => accept(call, 2);
export const acceptIncoming = (call: ConflictInvocation): Promise<void> => accept(call, 3);
export const acceptBoth = ({ files }: ConflictInvocation): Promise<void> => overwrite(files, keepBoth);

export async function restoreConflicts({ app, file: { repo }, files }: ConflictInvocation): Promise<void> {
  const proposals = await proposalsOf(repo);
  for (const { conflict } of files) rejectedIn(repo).delete(conflict.path);
  await overwrite(files, (file) => withdrawProposal(file, proposals.get(file.conflict.path)));
  app.trees.get('conflicts')?.redraw();
}

export async function markAsResolved({ files }: ConflictInvocation): Promise<void> {
  for (const file of files) if (!(await completeMergeEditor(file))) return;
  await changeFiles(files, markUnlessMarkersRemain);
}

/** For the files that the user has edited until no marker was left. Returns false when they back out. */
export async function offerToMarkEdited(repo: OpenRepository): Promise<boolean> {
  const { conflicts, conflictGit: git } = repo;
  if (!conflicts) return true;
  const { situation } = conflicts;
  const ready: ConflictedFile[] = [];
  for (const conflict of conflicts.files.filter(({ resolved }) => !resolved))
    if (await isEditedToTheEnd({ git, situation, conflict })) ready.push({ repo, git, situation, conflict });
  if (!ready.length) return true;
  const paths = listed(
    ready.map(({ conflict }) => conflict.path),
    3,
  );
  const question = `No conflict markers are left in ${paths}. Mark ${ready.length > 1 ? 'them' : 'it'} as resolved?`;
  if (!(await confirm(question, 'The operation then goes on, if no other conflict is left.', 'Mark as Resolved')))
    return false;
  for (const file of ready) if (!(await completeMergeEditor(file))) return false;
  await changeFiles(ready, markResolved);
  return true;
}
