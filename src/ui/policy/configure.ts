import { existsSync, lstatSync } from 'node:fs';
import * as vscode from 'vscode';
import { badInput, refusal } from '../../git/errors';
import { forgetDelivery, hasDeliveryAnswers } from '../../operations/pullRequests/delivery';
import { decodeText } from '../../util/decode';
import { count, listed } from '../../util/words';
import { forgetAnswers, hasAnswers } from '../../workflow/detection/answers';
import { activeBranches, workflowName } from '../../workflow/layout';
import { policyText } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import { parsePolicy } from '../../workflow/policy/parser';
import type { Snapshot } from '../../workflow/snapshot';
import { inform } from '../common/messages';
import { buttonsFor } from '../common/nextSteps';
import { pickOne, prose, type PickItem } from '../common/questions';
import { sentenceCase } from '../common/text';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { save } from '../repositories/saving';
import { fileOf } from './policyFile';

export async function configure({ repo }: Invocation): Promise<void> {
  const snapshot = await repo.fresh();
  const exists = existsSync(fileOf(repo).fsPath);
  const retired = snapshot.integration.filter((branch) => branch.retired).map(({ name }) => name);
  const flow =
    snapshot.flow === 'merge-up'
      ? 'Fixes go on the oldest branch and are merged upwards'
      : 'Fixes go on the mainline and are backported to older branches';
  const rows: PickItem<'write' | 'settings' | 'forget'>[] = [
    {
      label: `${exists ? 'Update' : 'Write'} ${POLICY_FILE}`,
      description: 'pins this layout for the team; you can edit it',
      icon: 'save',
      value: 'write',
    },
    { label: 'Open my personal settings', description: 'they override the file', icon: 'gear', value: 'settings' },
    ...(hasAnswers(snapshot.config) || hasDeliveryAnswers(snapshot)
      ? [
          {
            label: 'Forget my answers',
            description: 'about the branches and pull requests',
            icon: 'discard',
            value: 'forget' as const,
          },
        ]
      : []),
    { heading: workflowName(snapshot) },
    ...prose(`${flow}: ${snapshot.flowReason}.`, 'info'),
    { heading: 'newest first' },
    ...activeBranches(snapshot)
      .toReversed()
      .map(({ name, role, mergesInto, reasons }) => ({
        label: name,
        description: `${role}${mergesInto.length ? `, merges into ${listed(mergesInto)}` : ''}`,
        detail: sentenceCase(reasons.join('; ')),
        icon: 'git-branch',
      })),
    ...(retired.length
      ? [
          {
            label: count(retired.length, 'retired branch', 'retired branches'),
            description: listed(retired.toReversed()),
            icon: 'archive',
          },
        ]
      : []),
  ];
  const choice = await pickOne('Configure Workflow', rows, 'What Branchwise detected, and why');
  if (choice === 'forget') {
    await forgetAnswers(repo.git);
    await forgetDelivery(repo.git);
    return repo.refresh();
  }
  if (choice === 'settings') {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'branchwise');
    return;
  }
  await writePolicy(repo, snapshot);
}

async function writePolicy(repo: OpenRepository, snapshot: Snapshot): Promise<void> {
  const file = fileOf(repo);
  if (lstatSync(file.fsPath, { throwIfNoEntry: false })?.isSymbolicLink())
    throw refusal(`${POLICY_FILE} is a symbolic link.`, 'Replace it with a plain file.');
  if (existsSync(file.fsPath)) {
    const document = await vscode.workspace.openTextDocument(file);
    await vscode.window.showTextDocument(document);
    const text = decodeText(Buffer.from(document.getText()));
    if (parsePolicy(text).problems.length)
      throw badInput(`${POLICY_FILE} has a problem, so it was not rewritten.`, 'Fix the marked place first.');
    // As an edit, so that Undo brings the old text back.
    const edit = new vscode.WorkspaceEdit();
    edit.replace(file, new vscode.Range(0, 0, document.lineCount, 0), policyText(snapshot, text));
    await vscode.workspace.applyEdit(edit);
    await save(document);
  } else {
    await vscode.workspace.fs.writeFile(
      file,
      Buffer.from(policyText(snapshot, snapshot.team.problems.length ? '' : snapshot.team.text)),
    );
    await vscode.window.showTextDocument(file);
  }
  const { defaultBranch, refs } = snapshot;
  if (refs.head.branch !== defaultBranch)
    void inform(
      `Commit ${POLICY_FILE} on ${defaultBranch}: that is the copy that counts on every branch.`,
      buttonsFor([{ action: 'switch' }], repo.root, () => undefined),
    );
}
