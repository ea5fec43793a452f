import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { name, publisher } from '../../package.json';
import { retrying } from '../support/retry';

export const run = vscode.commands.executeCommand;
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const extension = () => vscode.extensions.getExtension(`${publisher}.${name}`);

/** Retries until the assertions in `check` hold. */
export const eventually = retrying(30_000, 50);

const repos = [];

/** Opens the repository in the Git extension, and waits for Branchwise to have read it. */
export async function openInEditor(repo) {
  for (const entry of [
    ['user.name', 'Test'],
    ['user.email', 'test@example.com'],
  ])
    repo.git('config', ...entry);
  const { app } = await extension().activate();
  const api = (await vscode.extensions.getExtension('vscode.git').activate()).getAPI(1);
  await api.openRepository(vscode.Uri.file(repo.path));
  repos.push(repo);
  const opened = await eventually(() => {
    const found = app.repositories.all.find((each) => each.root === repo.path);
    assert.ok(found?.snapshot, 'no snapshot');
    return found;
  });
  await opened.refresh();
  return { app, opened };
}

export async function closeAll() {
  await run('workbench.action.closeQuickOpen');
  await run('notifications.clearAll');
  // Closing a draft that was never saved would ask.
  while (activeTab()) await run('workbench.action.revertAndCloseActiveEditor');
  for (const repo of repos.splice(0)) await run('git.close', vscode.Uri.file(repo.path));
  const { repositories, log } = (await extension().activate()).app;
  await eventually(() => assert.equal(repositories.all.length, 0));
  assert.deepEqual(log.unexpected.splice(0), []);
}

/** The nodes of a view below the nodes whose labels start with `path`. */
export async function nodes(app, view, ...path) {
  const tree = app.trees.get(view);
  let children = await tree.getChildren();
  for (const label of path) {
    const parent = children.find((node) => node.label.startsWith(label));
    assert.ok(parent, `no "${label}" among ${children.map((node) => node.label)}`);
    children = await tree.getChildren(parent);
  }
  return children;
}

export const labels = async (...args: [unknown, string, ...string[]]) =>
  (await nodes(...args)).map((node) => node.label);

export const activeTab = () => vscode.window.tabGroups.activeTabGroup.activeTab;
export const activeText = () => vscode.window.activeTextEditor.document.getText();

/** Collects Branchwise's git calls from now on. */
export function recordGit(app) {
  const calls = [];
  const { log } = app.repositories.gitOptions;
  app.repositories.gitOptions.log = (args, ...rest) => {
    calls.push(args.join(' '));
    return log(args, ...rest);
  };
  return calls;
}

/** Waits until no more git calls come. */
export async function settled(calls) {
  for (let seen = -1; seen !== calls.length; await pause(2000)) seen = calls.length;
}

export const warnings = (matches) =>
  vscode.languages
    .getDiagnostics()
    .flatMap(([uri, all]) =>
      all
        .filter((each) => each.source === 'Branchwise' && matches(uri))
        .map((each) => ({ uri, ...each, range: each.range })),
    );
export const tabLabels = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ label }) => label));
