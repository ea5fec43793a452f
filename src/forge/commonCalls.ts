// The calls that Gitea has taken over from GitHub unchanged.
import type { CallValues, Client } from './client';
import type { Connector } from './connector';
import { unlessStatus } from './failures';
import { ownerOf } from './replies';

type CommonCalls = Required<Pick<Connector, 'forkKey' | 'update' | 'addLabels' | 'user' | 'comment' | 'draftRelease'>>;

export function commonCalls(
  client: Client,
  { project, page }: { project: string; page: string },
  firstPage: CallValues,
): CommonCalls {
  return {
    forkKey: async (fork) => ownerOf(fork),
    update: (number, { title, body }) => client.send('PATCH', `${project}/pulls/${number}`, { title, body }),
    addLabels: (number, labels) => client.send('POST', `${project}/issues/${number}/labels`, { labels }),
    user: () => client.get('/user', {}, ({ login }: { login: string }) => login).catch(unlessStatus(403, undefined)),
    comment: (number, body, id) =>
      id
        ? client.send('PATCH', `${project}/issues/comments/${id}`, { body })
        : client.send('POST', `${project}/issues/${number}/comments`, { body }),
    async draftRelease(tag, body) {
      // A draft cannot be asked for by its tag. The list has the newest first.
      const isThere = await client.get(`${project}/releases`, firstPage, (all: { tag_name: string }[]) =>
        all.some((each) => each.tag_name === tag),
      );
      if (!isThere) await client.send('POST', `${project}/releases`, { tag_name: tag, name: tag, body, draft: true });
      return `${page}/releases`;
    },
  };
}
