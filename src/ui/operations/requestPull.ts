import { pullRequestText } from '../../operations/requestPull';
import { chooseTopic } from '../common/choose';
import { whileBusy } from '../common/messages';
import type { Invocation } from '../invocation';

export async function writePullMail({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await repo.fresh();
  const name = await chooseTopic(snapshot, target, 'Ask for which topic to be pulled?');
  await app.documents.draft(await whileBusy('Checking what is published', () => pullRequestText(snapshot, name)));
}
