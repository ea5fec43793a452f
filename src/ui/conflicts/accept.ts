// Settles conflicts for one side, for both, or not at all.
import { stageLabel } from '../../conflicts/conflicts';
import { beyondConflicts, settledWorkingFile, type LineChanges, type SideNumber } from '../../conflicts/oneSide';
import { startFileAgain } from '../../conflicts/proposals/accept';
import { acceptSide, keepBoth, keepNewer, takeStage } from '../../conflicts/resolve';
import { nothingToDo, refusal } from '../../git/errors';
import type { StageNumber } from '../../git/staging';
import { count, listed } from '../../util/words';
import { confirm } from '../common/messages';
import { clipped } from '../common/text';
import type { Invocation } from '../invocation';
import { chooseStage, filesFor, type ConflictInvocation } from './choose';
import { overwrite, withItsProposal } from './edits';
import type { ConflictedFile } from './open';
import { proposalsOf } from './proposals';
import { noteSettled } from './usual';

const EXAMPLES = 4;
/** A dialog wraps longer lines, and they then run into each other. */
const EXAMPLE_LENGTH = 42;

export async function keepUsualSides({ repo }: Invocation): Promise<void> {
  await repo.refresh('files');
  const proposals = await proposalsOf(repo);
  const usual = repo.conflicts?.files.filter(
    ({ path, resolved }) => !resolved && proposals.get(path)?.kind === 'usual',
  );
  const [first] = usual ?? [];
  if (!first) throw nothingToDo('No open conflict has a usual resolution.');
  const open = usual?.filter(({ path }) => proposals.get(path)?.isSure) ?? [];
  if (!open.length) {
    const message = `Keeping the newer side of ${first.path} could lose a fix.`;
    throw refusal(message, proposals.get(first.path)?.check).offering('showConflicts');
  }
  await overwrite(await filesFor(repo, open), { doing: 'keeping the newer side', write: keepNewer });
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
  await overwrite(files, {
    doing: `taking :${chosen}:`,
    mayGoOn: (all) => mayTakeWhole(all, chosen),
    write: (each) => takeStage(each, chosen),
  });
}

function accept({ files }: ConflictInvocation, side: SideNumber): Promise<void> {
  // A change to a file that the branch does not have can only come with all the rest of it.
  const isRestored = ({ conflict }: ConflictedFile): boolean => side === 3 && !conflict.stages[2];
  return overwrite(files, {
    doing: `accepting :${side}:`,
    mayGoOn: (all) => mayTakeWhole(all.filter(isRestored), side),
    drops: async (file) => withItsProposal(file).slice((await settledWorkingFile(file, side)) ? 1 : 0),
    write: (file) => acceptSide(file, side),
  });
}

export const acceptCurrent = (call: ConflictInvocation): Promise<void> => accept(call, 2);
export const acceptIncoming = (call: ConflictInvocation): Promise<void> => accept(call, 3);
export const acceptBoth = ({ files }: ConflictInvocation): Promise<void> =>
  overwrite(files, { doing: 'keeping both sides', write: keepBoth });
export const restoreConflicts = ({ files }: ConflictInvocation): Promise<void> =>
  overwrite(files, { doing: 'restoring the conflict', write: startFileAgain });
