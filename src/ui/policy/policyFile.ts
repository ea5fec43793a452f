import * as vscode from 'vscode';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { App } from '../app';
import type { Invocation } from '../invocation';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';

export async function openPolicy({ app, repo }: Invocation): Promise<void> {
  const { team } = await repo.fresh();
  if (team.branch) await app.documents.show(`${team.branch}/${POLICY_FILE}`, team.text ?? '');
  else await vscode.window.showTextDocument(fileOf(repo));
  const [problem] = team.problems;
  const editor = vscode.window.activeTextEditor;
  if (problem && editor)
    editor.selection = new vscode.Selection(
      problem.line,
      problem.column,
      problem.line,
      problem.column + problem.length,
    );
}

export const fileOf = (repo: OpenRepository): vscode.Uri => fileUri(repo, POLICY_FILE);

export function registerPolicy(app: App): void {
  const diagnostics = vscode.languages.createDiagnosticCollection('branchwise-policy');
  const update = (): void => {
    diagnostics.clear();
    for (const repo of app.repositories.all) {
      const team = repo.snapshot?.team;
      // Positions in the default branch's copy mean nothing in this work tree's.
      if (!team || team.branch) continue;
      const found = team.problems.map(({ line, column, length, message }) => {
        const range = new vscode.Range(line, column, line, column + Math.max(1, length));
        return Object.assign(new vscode.Diagnostic(range, message), { source: 'Branchwise' });
      });
      diagnostics.set(fileOf(repo), found);
    }
  };
  app.own(
    diagnostics,
    app.repositories.onDidChange(({ kind }) => kind === 'history' && update()),
  );
}
