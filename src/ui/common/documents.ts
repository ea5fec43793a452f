import * as vscode from 'vscode';

const SCHEME = 'branchwise';

/** Read-only texts that Branchwise has written. The name's extension sets the language. */
export class Documents implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly emitter = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.emitter.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.path) ?? 'This text was not kept when the window closed. Run its command again.';
  }

  async show(name: string, text: string): Promise<void> {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}` });
    this.texts.set(uri.path, text);
    this.emitter.fire(uri);
    await vscode.window.showTextDocument(uri);
  }

  /** A text for the user to edit and send. */
  async draft(content: string): Promise<void> {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content, language: 'plaintext' }));
  }

  dispose(): void {
    vscode.Disposable.from(this.registration, this.emitter).dispose();
  }
}
