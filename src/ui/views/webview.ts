import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** A page with `media/NAME.css` and `media/NAME.js`. It holds no text from the repository, which arrives as messages. */
export function webviewPage(webview: vscode.Webview, media: vscode.Uri, name: string, body: string): string {
  const nonce = randomBytes(16).toString('base64');
  const file = (ending: string): string => webview.asWebviewUri(vscode.Uri.joinPath(media, name + ending)).toString();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
<link rel="stylesheet" href="${file('.css')}">
<title>Branchwise</title>
</head>
<body>
${body}
<script nonce="${nonce}" src="${file('.js')}"></script>
</body>
</html>`;
}
