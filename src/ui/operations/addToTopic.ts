// Adds an edit that answers a review to the topic that is being reviewed.
import { nothingToDo } from '../../git/errors';
import type { Commit } from '../../git/log';
import { requireNoAction } from '../../git/state';
import { isDirty } from '../../git/status';
import { isPushed } from '../../operations/pullRequests/inReview';
import type { App } from '../app';
import { chooseTopic } from '../common/choose';
import { ask } from '../common/questions';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { currentMessage, endWaitingCommit } from '../warning/messageDocuments';
import { proposeBackport } from './backport';
import { prepare, prepareShared } from './perform';

export async function pendingMessage(repo: OpenRepository, prompt: string): Promise<string> {
  return currentMessage(repo).trim() || ask('Commit message', prompt);
}

/** `change` is a commit, or the message for the pending change. */
export async function proposeAddToTopic(
  app: App,
  repo: OpenRepository,
  name: string,
  change: Commit | string,
): Promise<void> {
  if (typeof change === 'string') await endWaitingCommit(repo);
  const fix = typeof change === 'string' ? { topic: name, message: change } : { topic: name, commit: change.oid };
  await proposeBackport(app, repo, await prepareShared(repo), { changes: [], targets: [], fix });
}

export async function addToTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  await requireNoAction(repo.repository);
  if (!(await isDirty(repo.git))) throw nothingToDo('There are no changes to commit.');
  const branch = target.branch ?? repo.topicInReview;
  const name = await chooseTopic(
    snapshot,
    { branch },
    'Add the change to which topic?',
    (topic) => !!topic.local && topic.stage === 'unmerged' && isPushed(snapshot, topic.name),
  );
  await proposeAddToTopic(app, repo, name, await pendingMessage(repo, 'What does this change?'));
}
