import * as vscode from 'vscode';
import type { PullRequest } from '../../operations/plan/plan';
import type { Buttons } from '../common/messages';
import { pickOne } from '../common/questions';

export async function openRequests(requests: Pick<PullRequest, 'url'>[]): Promise<void> {
  // As text, the address arrives unchanged. A Uri would unescape the & and + in its title.
  for (const { url } of requests)
    if (url && /^https?:\/\//.test(url)) await vscode.commands.executeCommand('vscode.open', url);
}

/** What is left for the user to know or do, once the branches are pushed. */
export function describeRequests(requests: PullRequest[]): string[] {
  return requests.flatMap(({ id, head, base, url, rest, isUpdate, failure }) => {
    if (id) return failure ? [] : `${id} into ${base} ${isUpdate ? 'is open' : 'has been opened'}.`;
    if (isUpdate && !failure) return `The branch of the pull request into ${base} is up to date.`;
    if (!url) return `Now ask for ${head} to be merged into ${base}.`;
    return rest
      ? `The address has no room for all the text of the request into ${base}: copy the rest, and paste it.`
      : [];
  });
}

export const copyRest = ({ rest = '' }: PullRequest): Thenable<void> => vscode.env.clipboard.writeText(rest);

export function requestButtons(requests: PullRequest[]): Buttons {
  const uncopied = requests.filter(({ rest, isUpdate }) => rest && !isUpdate);
  const choices = uncopied.map((value) => ({ label: value.title, description: `into ${value.base}`, value }));
  const [only] = uncopied.length === 1 ? uncopied : [];
  const copy = async (): Promise<void> => {
    const chosen = only ?? (await pickOne('Copy the text of which request?', choices).catch(() => undefined));
    if (chosen) await copyRest(chosen);
  };
  const verb = requests.every(({ id }) => id) ? 'Show' : 'Open';
  // The address of one that has failed is in the browser already.
  return {
    'Copy the Text': uncopied.length > 0 && copy,
    [`${verb} the Pull Request${requests.length > 1 ? 's' : ''}`]:
      requests.some(({ id, url, failure }) => url && (id || !failure)) && (() => openRequests(requests)),
  };
}
