import { leftoverMarker } from '../../conflicts/markers';
import { keepBoth, keepNewer, markResolved, restoreConflict, takeStage } from '../../conflicts/resolve';
import { BranchwiseError } from '../../git/errors';
import type { SavedWork } from '../../uncommitted/saved';
import { listed } from '../../util/words';
import { confirm } from '../common/messages';
import type { Invocation } from '../invocation';
import { chooseStage, filesFor, type ConflictInvocation } from './choose';
import { COPY_IS_KEPT, handEdited, mentionSaved, saveConflicted } from './edits';
import { completeMergeEditor } from './mergeEditor';
import { openConflict, type ConflictedFile } from './open';
import { noteSettled, usualOf } from './usual';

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

export async function overwrite(
  files: ConflictedFile[],
  action: (file: ConflictedFile) => Promise<SavedWork | undefined>,
): Promise<void> {
  const repo = files[0]?.repo;
  if (!repo) return;
  const conflicts = files.map(({ conflict }) => conflict);
  await saveConflicted(repo, conflicts);
  const edited = await handEdited(repo, conflicts);
  const question = `Overwrite your edits to ${listed(edited, 3)}?`;
  if (edited.length && !(await confirm(question, COPY_IS_KEPT, 'Overwrite'))) return;
  const saved: SavedWork[] = [];
  await changeFiles(files, async (file) => {
    const copy = await action(file);
    if (copy) saved.push(copy);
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

export async function acceptChosenStage({ file, files, stage }: ConflictInvocation): Promise<void> {
  const chosen = stage ?? (await chooseStage(file, 'Accept which version?'));
  await overwrite(files, (each) => takeStage(each, chosen));
}

export const acceptCurrent = (call: ConflictInvocation): Promise<void> => acceptChosenStage({ ...call, stage: 2 });
export const acceptIncoming = (call: ConflictInvocation): Promise<void> => acceptChosenStage({ ...call, stage: 3 });
export const acceptBoth = ({ files }: ConflictInvocation): Promise<void> => overwrite(files, keepBoth);
export const restoreConflicts = ({ files }: ConflictInvocation): Promise<void> => overwrite(files, restoreConflict);

export async function markAsResolved({ files }: ConflictInvocation): Promise<void> {
  for (const file of files) if (!(await completeMergeEditor(file))) return;
  await changeFiles(files, markUnlessMarkersRemain);
}
