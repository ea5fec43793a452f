// Shows a warning in documents: squiggles and their Quick Fixes.
import * as vscode from 'vscode';
import type { Verdict } from '../../placement/verdict/judge';
import { fileUri } from '../repositories/editors';
import { actionFor, reviewAction, type FixAction, type ShownVerdict } from './actions';
import { belongsTo, currentMessage, messageDocuments, messageIn } from './messageDocuments';
import type { PendingChange } from './pending';

/** VS Code clips a range to the line's length. */
const END_OF_LINE = 1000;
const SOURCE = 'Branchwise';

export class Display implements vscode.CodeActionProvider, vscode.Disposable {
  private readonly diagnostics = vscode.languages.createDiagnosticCollection('branchwise');
  private readonly registration = vscode.languages.registerCodeActionsProvider(
    [{ language: 'scminput' }, { scheme: 'file' }],
    this,
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
  private shown = new Map<string, ShownVerdict>();

  constructor(private readonly ruleLink: (rule: string) => vscode.Uri) {}

  /** Returns the verdict on each pending change. */
  show(pendings: PendingChange[]): ShownVerdict[] {
    const entries: [vscode.Uri, vscode.Diagnostic[]][] = [];
    this.shown = new Map();
    const mark = (status: ShownVerdict | undefined, uri: vscode.Uri, range: vscode.Range): void => {
      if (!status?.verdict.belongsOn) return;
      entries.push([uri, [this.diagnostic(status.verdict, range)]]);
      this.shown.set(uri.toString(), status);
    };
    const statuses = pendings.flatMap((pending) => {
      const { repo } = pending;
      for (const document of messageDocuments(repo)) {
        const message = messageIn(document, repo);
        const [subject = ''] = message.trim().split('\n');
        const start = document.positionAt(Math.max(0, document.getText().indexOf(subject)));
        mark(statusOf(pending, message), document.uri, document.lineAt(start).range);
      }
      const status = statusOf(pending, currentMessage(repo));
      const evidence = status?.verdict.evidence;
      if (evidence)
        mark(
          status,
          fileUri(repo, evidence.path),
          new vscode.Range(evidence.line - 1, 0, evidence.line - 1, END_OF_LINE),
        );
      return status ?? [];
    });
    this.publish(entries);
    return statuses;
  }

  /** Any change to a document's diagnostics cancels a Quick Fix menu that is about to open, so none is made in vain. */
  private publish(entries: [vscode.Uri, vscode.Diagnostic[]][]): void {
    this.diagnostics.forEach((uri) => this.shown.has(uri.toString()) || this.diagnostics.delete(uri));
    for (const [uri, diagnostics] of entries)
      if (JSON.stringify(this.diagnostics.get(uri)) !== JSON.stringify(diagnostics))
        this.diagnostics.set(uri, diagnostics);
  }

  private diagnostic({ summary, reachReasons, rule }: Verdict, range: vscode.Range): vscode.Diagnostic {
    const message = [summary, ...reachReasons.slice(0, 1)].join(' ');
    return Object.assign(new vscode.Diagnostic(range, message, vscode.DiagnosticSeverity.Warning), {
      source: SOURCE,
      code: rule && { value: rule, target: this.ruleLink(rule) },
    });
  }

  provideCodeActions(
    document: vscode.TextDocument,
    _range: unknown,
    context: vscode.CodeActionContext,
  ): vscode.CodeAction[] {
    const { uri } = document;
    const status = this.shown.get(uri.toString());
    const diagnostics = context.diagnostics.filter(({ source }) => source === SOURCE);
    const action = status && actionFor(status.repo, status);
    if (!action) return [];
    // Only the subject has the squiggle, and the cursor is at the end of the body by then.
    const isAskedInMessage =
      context.triggerKind === vscode.CodeActionTriggerKind.Invoke && belongsTo(document, status.repo);
    if (!diagnostics.length && !isAskedInMessage) return [];
    const here = { repository: status.repo.root };
    const review = reviewAction(status.repo);
    const actions: Omit<FixAction, 'afterCommit'>[] = [
      ...(review ? [review] : []),
      action,
      { title: 'Why?', shortTitle: 'Why?', command: 'why', target: here },
      { title: 'Not a fix', shortTitle: 'Ignore', command: 'notAFix', target: here },
    ];
    return actions.map(({ title, shortTitle, command, target }, i) =>
      Object.assign(
        new vscode.CodeAction(uri.scheme === 'vscode-scm' ? shortTitle : title, vscode.CodeActionKind.QuickFix),
        {
          diagnostics,
          isPreferred: i === 0,
          command: { title, tooltip: title, command: `branchwise.${command}`, arguments: [target] },
        },
      ),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.diagnostics, this.registration).dispose();
  }
}

function statusOf(pending: PendingChange, message: string): ShownVerdict | undefined {
  const { repo, examined } = pending;
  const verdict = pending.judge(message);
  return examined && verdict && { repo, examined, verdict };
}
