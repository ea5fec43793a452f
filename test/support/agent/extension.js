// Stands in for the editor's agent: invokes the tool that a test names in a file, and writes the result beside it.
const { existsSync, readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const vscode = require('vscode');

exports.activate = () => {
  const file = (name) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, '.git', name);
  setInterval(async () => {
    if (!existsSync(file('call.json'))) return;
    const { name, input } = JSON.parse(readFileSync(file('call.json'), 'utf8'));
    rmSync(file('call.json'));
    const answer = await vscode.lm.invokeTool(name, { input }).then(
      ({ content }) => ({ parts: content.map(({ value }) => value) }),
      ({ message }) => ({ failure: message }),
    );
    writeFileSync(file('answer.new'), JSON.stringify(answer));
    renameSync(file('answer.new'), file('answer.json'));
  }, 50);
};
