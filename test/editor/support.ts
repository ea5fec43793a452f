import assert from 'node:assert/strict';
import * as vscode from 'vscode';

export const run = vscode.commands.executeCommand;
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const extension = () => vscode.extensions.getExtension('branchwise.branchwise');

/** Retries until the assertions in `check` hold. */
export async function eventually(check) {
  for (const deadline = Date.now() + 30_000; ; await pause(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

const opened = [];

/** Opens the repository in the Git extension, and waits for Branchwise to have read it. */
export async function openInEditor(repo) {
  for (const entry of [
    ['user.name', 'Test'],
    ['user.email', 'test@example.com'],
  ])
    repo.git('config', ...entry);
  const app = await extension().activate();
  const api = (await vscode.extensions.getExtension('vscode.git').activate()).getAPI(1);
  await api.openRepository(vscode.Uri.file(repo.path));
  opened.push(repo);
  const open = await eventually(() => {
    const found = app.repositories.all.find((each) => each.root === repo.path);
    assert.ok(found?.snapshot, 'no snapshot');
    return found;
  });
  await open.refresh();
  return { app, opened: open };
}

export async function closeAll() {
  await run('workbench.action.closeQuickOpen');
  await run('workbench.action.closeAllEditors');
  for (const repo of opened.splice(0)) await run('git.close', vscode.Uri.file(repo.path));
  const { repositories } = await extension().activate();
  await eventually(() => assert.equal(repositories.all.length, 0));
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

/** Runs a command, giving the same answer to every question that it asks. */
export async function answering(key: 'Enter' | 'Escape', command, ...args) {
  let done = false;
  const running = run(`branchwise.${command}`, ...args).then(() => (done = true));
  while (!done) {
    await Promise.race([running, pause(300)]);
    if (!done)
      await run(key === 'Enter' ? 'workbench.action.acceptSelectedQuickOpenItem' : 'workbench.action.closeQuickOpen');
  }
}

/** Collects Branchwise's git calls from now on. */
export function recordGit(app) {
  const calls = [];
  const { log } = app.repositories.gitOptions;
  app.repositories.gitOptions.log = (args, ...rest) => (calls.push(args.join(' ')), log(args, ...rest));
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
