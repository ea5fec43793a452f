// Does for the browser tests what takes an extension. A test writes call.json in the first folder, and gets answer.json.
const { existsSync, readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout } = require('node:timers/promises');
const vscode = require('vscode');

const run = vscode.commands.executeCommand;
const branchwise = () => vscode.extensions.all.find(({ packageJSON }) => packageJSON.name === 'branchwise');

async function until(holds) {
  while (!holds()) await setTimeout(20);
}

/** The first folder stays, since the editor restarts its extensions when that one changes. */
async function replaceFolder(...added) {
  const { workspace } = vscode;
  await until(() => workspace.updateWorkspaceFolders(1, workspace.workspaceFolders.length - 1, ...added));
  return (await branchwise().activate()).app;
}

async function closeEditors() {
  while (vscode.window.tabGroups.all.some(({ tabs }) => tabs.length))
    await run('workbench.action.revertAndCloseActiveEditor');
}

/** The Git extension keeps a repository with a file on show, and the test's last command may yet open one. */
async function closeRepositories({ repositories }) {
  while (repositories.all.length) {
    await setTimeout(200);
    await closeEditors();
    for (const { rootUri } of repositories.api.repositories) await run('git.close', rootUri);
  }
}

/** Resolves once the window has asked the view for its rows again. It never asks one that has been folded meanwhile. */
async function redrawn(tree) {
  let isDrawn = false;
  tree.getChildren = (parent) => {
    delete tree.getChildren;
    return tree.getChildren(parent).finally(() => (isDrawn = true));
  };
  tree.redraw();
  await until(() => isDrawn || !tree.view.visible);
}

const REQUESTS = {
  async open(folder) {
    const { repositories, trees } = await replaceFolder({ uri: vscode.Uri.file(folder) });
    await until(() => repositories.at(folder)?.snapshot);
    await repositories.at(folder).refresh();
    // A view that was hidden shows the rows of the last repository at first, and a click on those is lost.
    await run('branchwise.branches.focus');
    await run('noop');
    await Promise.all([...trees.values()].filter(({ view }) => view.visible).map(redrawn));
    await run('noop');
  },

  /** Returns the unexpected errors that Branchwise has logged meanwhile. */
  async reset() {
    await run('workbench.action.closeQuickOpen');
    await closeEditors();
    for (const terminal of vscode.window.terminals) terminal.dispose();
    await run('workbench.action.closePanel');
    const app = await replaceFolder();
    await closeRepositories(app);
    await run('notifications.clearAll');
    return app.log.unexpected.splice(0);
  },

  async idle() {
    const { app } = await branchwise().activate();
    await until(() => app.repositories.all.every(({ acting, busy }) => !acting && !busy));
  },

  /** Does not wait for its questions. */
  start: async ({ command, target }) => void run(`branchwise.${command}`, target),

  useTheme: (name) =>
    vscode.workspace.getConfiguration().update('workbench.colorTheme', name, vscode.ConfigurationTarget.Workspace),

  /** Stands in for the editor's agent. */
  invokeTool: async ({ name, input }) =>
    (await vscode.lm.invokeTool(name, { input })).content.map(({ value }) => value),
};

exports.activate = () => {
  if (!vscode.workspace.workspaceFile?.path.endsWith('/shared.code-workspace')) return;
  const file = (name) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);
  setInterval(async () => {
    if (!existsSync(file('call.json'))) return;
    const { request, argument } = JSON.parse(readFileSync(file('call.json'), 'utf8'));
    rmSync(file('call.json'));
    const answer = await REQUESTS[request](argument).then(
      (value) => ({ value }),
      ({ message }) => ({ failure: message }),
    );
    writeFileSync(file('answer.new'), JSON.stringify(answer));
    renameSync(file('answer.new'), file('answer.json'));
  }, 50);
};
