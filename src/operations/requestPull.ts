// Writes the mail that asks for a topic to be pulled.
import { badInput, refusal } from '../git/errors';
import { HEADS } from '../git/refs';
import { requestPull } from '../git/remote';
import { withoutCredentials } from '../util/credentials';
import { requireTopic, type Snapshot } from '../workflow/snapshot';
import { pushRemote } from './pushes/destination';
import { forkPoint } from './topics/moveTopic';

export function requireUrl(url: string): void {
  if (!url || url.startsWith('-')) throw badInput(`"${url}" is not the address of a repository.`);
}

export async function pullRequestText(snapshot: Snapshot, name: string): Promise<string> {
  const topic = requireTopic(snapshot, name);
  const remote = pushRemote(snapshot, name);
  if (!remote || !topic.local || snapshot.refs.remote.get(`${remote}/${name}`) !== topic.tip)
    throw refusal(`${name} is not published as it is here.`, 'Push it first, so that others can pull it.').offering({
      action: 'push',
      branch: name,
    });
  const url = snapshot.config.get(`remote.${remote}.url`) ?? '';
  requireUrl(url);
  // Git prints the address as url.*.insteadOf has rewritten it.
  return withoutCredentials(await requestPull(snapshot.repository.git, forkPoint(snapshot, topic), url, HEADS + name));
}
