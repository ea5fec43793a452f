import * as vscode from 'vscode';
import { nothingToDo } from '../../git/errors';
import { shortOid } from '../../git/refs';
import { requireNewBranch } from '../../operations/plan/newBranch';
import { findLost, planRestore, planRestoreStash, type Lost } from '../../operations/recover';
import { distinctCopies, restoreSaved, savedFile, type SavedWork } from '../../uncommitted/saved';
import { statOf } from '../../util/files';
import { ago } from '../../util/time';
import type { App } from '../app';
import { inform, withProgress } from '../common/messages';
import { ask, pickOne, type PickItem } from '../common/questions';
import { act } from '../conflicts/door';
import { closeMergeEditors } from '../conflicts/mergeTabs';
import type { Invocation } from '../invocation';
import { prepare, previewAndRun } from '../operations/perform';
import { blobUri } from '../repositories/blobs';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { openCommit } from '../views/commits';

const MOST_LISTED = 300;
const HEADINGS = {
  deleted: 'deleted branches',
  rewound: 'rewound or amended',
  stash: 'dropped stashes',
  dangling: 'dangling commits',
};

async function recoverStash(app: App, repo: OpenRepository, { commit }: Lost): Promise<void> {
  await openCommit(repo, { commit: commit.oid });
  await prepare(repo);
  await previewAndRun(app, repo, () => planRestoreStash(commit), {
    'Apply the Stash': () => vscode.commands.executeCommand('git.stashApplyLatest', repo.scm.rootUri),
  });
}

async function recoverCommit(app: App, repo: OpenRepository, { commit, kind, branch }: Lost): Promise<void> {
  await openCommit(repo, { commit: commit.oid });
  const snapshot = await prepare(repo);
  const suggestion = kind === 'deleted' && branch ? branch : `${branch ?? 'recovered'}-${shortOid(commit.oid)}`;
  const name = await ask(
    `Restore “${commit.subject}” as a branch`,
    'Its last change is shown below. The name of the branch',
    suggestion,
    { check: (answer) => requireNewBranch(snapshot, answer) },
  );
  await previewAndRun(app, repo, () => planRestore(snapshot, commit.oid, name));
}

async function recoverFile(repo: OpenRepository, saved: SavedWork, path: string): Promise<void> {
  // A copy from the separate worktree goes back there for as long as that lasts.
  const git = saved.worktree === repo.conflictGit.cwd ? repo.conflictGit : repo.git;
  const working = fileUri(repo, path, git.cwd);
  const now = await vscode.workspace.fs.stat(working).then(
    () => working,
    () => blobUri(repo.root, path),
  );
  const isFile = (await statOf(savedFile(saved, path)))?.isFile();
  if (isFile)
    await vscode.commands.executeCommand(
      'vscode.diff',
      now,
      vscode.Uri.file(savedFile(saved, path)),
      `${path}: now ↔ saved ${ago(saved.time)}`,
    );
  await pickOne(
    saved.why,
    [
      {
        label: `Put this copy of ${path} back`,
        description: 'a copy of the file as it is now is kept',
        icon: 'discard',
        value: true,
      },
    ],
    'Press Escape to only look',
  );
  await act(repo, 'putting an older copy back', { paths: [path], halfMerged: true }, async ({ kept }) => {
    if (kept.git === git) await closeMergeEditors(kept, [path]);
    await restoreSaved(git, saved, path);
  });
  void inform(`${path} is back as it was.`);
}

export async function recover({ app, repo }: Invocation): Promise<void> {
  const snapshot = await repo.fresh();
  const lost = await withProgress('Searching the reflogs and the object store', (signal) => findLost(snapshot, signal));
  const files = (await distinctCopies(repo.repository.commonDir, MOST_LISTED)).map(({ saved, path }) => ({
    label: path,
    description: ago(saved.time),
    detail: saved.why,
    icon: 'file',
    value: () => recoverFile(repo, saved, path),
  }));
  if (!lost.length && !files.length)
    throw nothingToDo('Nothing is lost: every commit is on a branch, a tag or a stash.');
  const commits = Object.entries(HEADINGS).flatMap(([kind, heading]): PickItem<() => unknown>[] => [
    { heading },
    ...lost
      .filter((each) => each.kind === kind)
      .slice(0, MOST_LISTED)
      .map((each) => ({
        label: each.branch ? `${each.branch}: ${each.commit.subject}` : each.commit.subject,
        description: `${shortOid(each.commit.oid)}, ${ago(each.commit.time)}`,
        icon: 'git-commit',
        value: () => (each.kind === 'stash' ? recoverStash : recoverCommit)(app, repo, each),
      })),
  ]);
  const show = await pickOne(
    'Recover Lost Work',
    [{ heading: 'copies of your edits' }, ...files, ...commits],
    'Choose one to look at it; nothing changes yet',
  );
  await show();
}
