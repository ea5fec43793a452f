import * as vscode from 'vscode';
import type { PullRequest } from '../../operations/plan/plan';

export async function openRequests(requests: Pick<PullRequest, 'url'>[]): Promise<void> {
  // As text, the address arrives unchanged. A Uri would unescape the & and + in its title.
  for (const { url } of requests)
    if (url && /^https?:\/\//.test(url)) await vscode.commands.executeCommand('vscode.open', url);
}
