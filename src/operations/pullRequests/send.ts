// Opens a pull request on the forge, or brings the open one up to date. It can be repeated.
import type { Connector, ForgeRequest, RequestText } from '../../forge/connector';
import { ForgeError } from '../../forge/failures';
import type { Oid } from '../../git/git';
import { originalsOf } from '../../workflow/requests/originals';
import type { PullRequest } from '../plan/plan';
import { withEarlierConflicts } from './conflicts';
import type { Forge } from './forge';
import { isSameText, markOf, withMark, withoutMark } from './mark';
import { forkKeyOf } from './onForge';

/** Only a text that Branchwise made, and that nobody has edited, is written anew. It must not come to name less. */
export function newTextFor(open: ForgeRequest, request: PullRequest): RequestText | undefined {
  const mark = markOf(open);
  if (!mark || mark.isEdited || !(request.backport || request.mergesUp)) return undefined;
  const named = originalsOf(request);
  const isComplete = !request.backport || request.isRedone || originalsOf(open).every((each) => named.includes(each));
  return isComplete
    ? { title: request.title, body: withEarlierConflicts(request.body, withoutMark(open.body)) }
    : undefined;
}

export const needsUpdate = (open: ForgeRequest, request: PullRequest): boolean =>
  !isSameText(open, newTextFor(open, request) ?? open) || lacksLabels(open, request);

/** Giving them is a call of its own, which may have failed. Once there are any, they are the team's to change. */
export const lacksLabels = (open: ForgeRequest, { labels = [] }: PullRequest): boolean =>
  labels.length > 0 && !open.labels.length && markOf(open)?.isEdited === false;

/** `tips` are those of the branch before this operation's push, and after it. */
export async function sendRequest(
  connector: Connector,
  request: PullRequest & { forge: Forge },
  tips: { before?: Oid | null; now: Oid },
): Promise<{ onForge: ForgeRequest; isNew: boolean }> {
  const { head, base, forge, mergedTip } = request;
  const from = { branch: head, fork: await forkKeyOf(connector, forge) };
  const [open] = await connector.requests({ base, head: from, onlyOpen: true });
  if (!open && request.id) throw new ForgeError(`${request.id} has been closed or merged meanwhile.`);
  if (!open) {
    const text = withMark(request, tips.now, mergedTip);
    return { onForge: await connector.open({ ...text, base, head, fork: forge.fork?.path }), isNew: true };
  }
  const text = newTextFor(open, request);
  const marked = markOf(open)?.tip;
  // A mark that is behind says that a person has pushed, and has to go on saying so.
  const isOurs = marked === tips.now || marked === tips.before;
  if (text && isOurs && (marked !== tips.now || !isSameText(open, text)))
    await connector.update(open.number, withMark(text, tips.now, mergedTip));
  return { onForge: open, isNew: false };
}
