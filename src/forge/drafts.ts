// Gitea has taken its calls for releases from GitHub.
import type { CallValues, Client } from './client';
import type { Connector } from './connector';

/** A draft cannot be asked for by its tag. The list has the newest first. */
export const drafting =
  (
    client: Client,
    { project, page }: { project: string; page: string },
    firstPage: CallValues,
  ): Connector['draftRelease'] =>
  async (tag, body) => {
    const isThere = await client.get(`${project}/releases`, firstPage, (all: { tag_name: string }[]) =>
      all.some((each) => each.tag_name === tag),
    );
    if (!isThere) await client.send('POST', `${project}/releases`, { tag_name: tag, name: tag, body, draft: true });
    return `${page}/releases`;
  };
