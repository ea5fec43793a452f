import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** `name` is a folder of src/webviews/. The page holds no text from the repository, which arrives as messages. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri, name: string, body: string): void {
  const localResourceRoots = ['media', 'dist'].map((folder) => vscode.Uri.joinPath(extension, folder));
  const nonce = randomBytes(16).toString('base64');
  const file = (path: string): string => webview.asWebviewUri(vscode.Uri.joinPath(extension, path)).toString();
  webview.options = { enableScripts: true, localResourceRoots };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
<link rel="stylesheet" href="${file('media/page.css')}">
<link rel="stylesheet" href="${file(`media/${name}.css`)}">
<title>Branchwise</title>
</head>
<body>
${body}
<script nonce="${nonce}" src="${file(`dist/${name}.js`)}"></script>
</body>
</html>`;
}
