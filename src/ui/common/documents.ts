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

  /** An address at which the text can be opened. */
  publish(name: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}` });
    if (this.texts.get(uri.path) === text) return uri;
    this.texts.set(uri.path, text);
    this.emitter.fire(uri);
    return uri;
  }

  async show(name: string, text: string): Promise<void> {
    await vscode.window.showTextDocument(this.publish(name, text));
  }

  /** A text for the user to edit and send. */
  async draft(content: string): Promise<vscode.TextDocument> {
    const document = await vscode.workspace.openTextDocument({ content, language: 'plaintext' });
    await vscode.window.showTextDocument(document);
    return document;
  }

  dispose(): void {
    vscode.Disposable.from(this.registration, this.emitter).dispose();
  }
}
