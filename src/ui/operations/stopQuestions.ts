// What the user is asked when an operation stops short of a commit.
import { mkdir, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import * as vscode from 'vscode';
import type { CommitAnswers, Objection } from '../../conflicts/beforeCommit';
import { describeMarkers, type Marker } from '../../conflicts/markers';
import { cancelled } from '../../git/errors';
import { stateFolder } from '../../git/repository';
import type { WorktreeChoice } from '../../operations/engine/entry';
import type { Stop } from '../../operations/engine/stop';
import { count } from '../../util/words';
import { confirm } from '../common/messages';
import { ask, pickOne, prose } from '../common/questions';
import { noLinks } from '../common/text';
import { workingUri } from '../conflicts/open';
import type { OpenRepository } from '../repositories/openRepository';
import { trySave } from '../repositories/saving';

const MOST_LISTED = 8;

export const askWhereToResolve = ({ message }: Stop): Promise<WorktreeChoice | 'abort'> =>
  pickOne<WorktreeChoice | 'abort'>('You have uncommitted changes. Where do you want to resolve the conflict?', [
    {
      label: 'Here, with my changes stashed',
      detail: 'They are set aside now and put back at the end.',
      icon: 'archive',
      value: 'own',
    },
    {
      label: 'In a separate worktree',
      detail: 'A second copy of the files. Yours stay as they are while you resolve it.',
      icon: 'multiple-windows',
      value: 'separate',
    },
    { label: 'Abort', detail: 'Take back the steps so far.', icon: 'discard', value: 'abort' },
    { heading: 'the conflict' },
    ...prose(message, 'warning'),
  ]);

function askAboutUnstaged(paths: string[]): Promise<'include' | 'leave'> {
  const rest = paths.length - MOST_LISTED;
  return pickOne<'include' | 'leave'>(
    `Your edits to ${count(paths.length, 'file')} are not staged. Do they belong in this commit?`,
    [
      { label: 'Include them', description: 'they are committed too', icon: 'add', value: 'include' },
      { label: 'Leave them out', description: 'they stay yours, uncommitted', icon: 'remove', value: 'leave' },
      { heading: 'not staged' },
      ...paths.slice(0, MOST_LISTED).map((path) => ({
        label: posix.basename(path),
        description: path.includes('/') ? posix.dirname(path) : '',
        icon: 'file',
      })),
      ...(rest > 0 ? [{ label: `and ${rest} more`, icon: 'blank' }] : []),
    ],
    'Escape lets you stage them one by one',
  );
}

/** Returns whether to commit them. If not, the first one is shown. */
async function askAboutMarkers(repo: OpenRepository, markers: Marker[]): Promise<boolean> {
  const [first] = markers;
  if (!first) return true;
  const question = `There are still conflict markers in ${describeMarkers(markers)}.`;
  if (await confirm(question, 'They would be committed as part of the file.', 'Commit Anyway')) return true;
  const selection = new vscode.Range(first.line - 1, 0, first.line - 1, 0);
  await vscode.window.showTextDocument(workingUri(repo, first.path), { selection });
  return false;
}

/** Undefined when the user would rather put it right. */
export async function answerObjection(repo: OpenRepository, objection: Objection): Promise<CommitAnswers | undefined> {
  if (objection.reason === 'unstaged') return { unstaged: await askAboutUnstaged(objection.paths) };
  if (objection.reason === 'markers')
    return (await askAboutMarkers(repo, objection.markers)) ? { allowMarkers: true } : undefined;
  if (await confirm('Commit this all the same?', objection.message, 'Commit Anyway')) return { anyway: true };
  await vscode.commands.executeCommand('vscode.open', workingUri(repo, objection.paths[0] ?? ''));
  return undefined;
}

export interface MessageQuestion {
  title: string;
  /** For the input box. */
  prompt: string;
  /** For the notification beside the editor. */
  request: string;
  button: string;
}

/** An input box holds one line, so a longer message gets an editor. */
export async function askForMessage(
  { repository }: OpenRepository,
  message: string,
  { title, prompt, request, button }: MessageQuestion,
): Promise<string> {
  if (!message.includes('\n')) return ask(title, prompt, message);
  const file = join(stateFolder(repository), 'Commit message');
  await mkdir(stateFolder(repository), { recursive: true });
  await writeFile(file, `${message}\n`);
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false });
  // Of all notifications, only an error with a button stays on the screen.
  const chosen = await vscode.window.showErrorMessage(noLinks(request), button);
  const edited = document.getText().trim();
  await trySave(document);
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  await vscode.window.tabGroups.close(
    tabs.filter(({ input }) => input instanceof vscode.TabInputText && input.uri.fsPath === document.uri.fsPath),
  );
  if (!chosen || !edited) throw cancelled();
  return edited;
}
