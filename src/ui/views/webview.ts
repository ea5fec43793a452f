import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

export interface Page {
  style: string;
  script: string;
  body: string;
}

/** `style` and `script` are paths in the extension. The page holds no text from the repository, which arrives as messages. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri, { style, script, body }: Page): void {
  const localResourceRoots = ['media', 'dist'].map((folder) => vscode.Uri.joinPath(extension, folder));
  const nonce = randomBytes(16).toString('base64');
  const file = (path: string): string => webview.asWebviewUri(vscode.Uri.joinPath(extension, path)).toString();
  webview.options = { enableScripts: true, localResourceRoots };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
<link rel="stylesheet" href="${file(style)}">
<title>Branchwise</title>
</head>
<body>
${body}
<script nonce="${nonce}" src="${file(script)}"></script>
</body>
</html>`;
}
