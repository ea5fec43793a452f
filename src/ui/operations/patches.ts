import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { badInput } from '../../git/errors';
import type { Oid } from '../../git/git';
import { requireSendEmail } from '../../git/mail';
import { shortOid } from '../../git/refs';
import { planApplyPatches } from '../../operations/patches/apply';
import {
  exportedVersions,
  planExport,
  requireExportable,
  requireVersion,
  SEND_COMMAND,
} from '../../operations/patches/export';
import { readSeries } from '../../operations/patches/mails';
import { requireNewBranch } from '../../operations/plan/newBranch';
import { freeName, slugOf } from '../../operations/pullRequests/branchNames';
import { waitUntil } from '../../util/waitUntil';
import { mainline, stableBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { chooseBranch, chooseTopic } from '../common/choose';
import { invoke, whileBusy } from '../common/messages';
import { ask, pickOne, pickPaths } from '../common/questions';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { prepare, previewAndRun } from './perform';

const SHELL_START_MS = 2000;

/** Types the command and leaves Enter to the user. */
async function handToSendEmail(repo: OpenRepository, folder: string): Promise<void> {
  await requireSendEmail(repo.git);
  const terminal = vscode.window.createTerminal({ name: 'git send-email', cwd: folder });
  terminal.show();
  // Text typed before the shell is up would be echoed twice.
  await waitUntil(() => !!terminal.shellIntegration, SHELL_START_MS);
  terminal.sendText(SEND_COMMAND, false);
}

export async function exportPatches({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const name = await chooseTopic(snapshot, target, 'Export which topic?');
  requireExportable(snapshot, name);
  const last = (await exportedVersions(snapshot, name)).at(-1);
  const number = Number(
    await ask(
      `Export ${name} as patches`,
      `The version of the series${last ? `. The last one was ${last.number}` : ''}`,
      String((last?.number ?? 0) + 1),
      { check: (answer) => requireVersion(Number(answer)) },
    ),
  );
  const plan = await whileBusy('Preparing the series', () => planExport(snapshot, name, number));
  const { status } = await previewAndRun(app, repo, () => plan, {
    'Copy the Path': () => vscode.env.clipboard.writeText(plan.folder),
    'Send in a Terminal…': () => app.guard(() => handToSendEmail(repo, plan.folder)),
  });
  const [coverLetter] = status === 'done' ? readdirSync(plan.folder).sort() : [];
  if (coverLetter) await vscode.window.showTextDocument(vscode.Uri.file(join(plan.folder, coverLetter)));
}

async function chooseBase(snapshot: Snapshot, baseCommit?: Oid): Promise<string> {
  const [title, branches] = ['Which branch were the patches made for?', stableBranches(snapshot)];
  if (!baseCommit) return chooseBranch(title, branches, mainline(snapshot)?.name, 'the usual one');
  const own = { label: shortOid(baseCommit), description: 'the base commit that the series names', value: baseCommit };
  return pickOne(title, [
    { ...own, icon: 'git-commit' },
    ...branches
      .toReversed()
      .map(({ name, role }) => ({ label: name, description: role, icon: 'git-branch', value: name })),
  ]);
}

export async function applyPatches({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const files = target.path ? [target.path] : await chooseMails(repo);
  const { title, baseCommit } = await whileBusy('Reading the patches', () => readSeries(repo.git, files));
  const base = target.into ?? (await chooseBase(snapshot, baseCommit));
  const suggestion = freeName(slugOf(title), [...snapshot.branches.keys()]);
  const check = (answer: string): Promise<void> => requireNewBranch(snapshot, answer);
  const name = target.branch ?? (await ask('Apply patches', 'The name of the new topic', suggestion, { check }));
  await previewAndRun(app, repo, () => planApplyPatches(snapshot, files, name, base), {
    'Merge…': invoke('mergeTopic', { repository: repo.root, branch: name }),
  });
}

async function chooseMails({ root }: OpenRepository): Promise<string[]> {
  const kind = await pickOne<'files' | 'folder'>('Apply patches', [
    { label: 'Patch files or an mbox…', icon: 'mail', value: 'files' },
    { label: 'Every patch in a folder…', icon: 'folder', value: 'folder' },
  ]);
  const chosen = await pickPaths(kind === 'files' ? 'Patch files or an mbox' : 'A folder of patches', root, kind);
  const files = kind === 'files' ? chosen : chosen.flatMap(mailsIn);
  if (!files.length) throw badInput('That folder has no .patch, .eml or .mbox files.');
  return files.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

function mailsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /\.(patch|eml|mbox)$/i.test(name))
    .map((name) => join(folder, name));
}
