// Makes the connector for a project, where the user has given a token for its site.
import type { Repository } from '../git/repository';
import type { ClientOptions } from './client';
import type { Connector } from './connector';
import { gitea } from './gitea';
import { gitHub } from './github';
import { gitLab } from './gitlab';
import { fetchFor } from './network';
import type { RemoteUrl } from './remoteUrl';
import { ReplyCache } from './replyCache';
import { API_KINDS, pathOn, type ApiKind, type Token } from './tokens';

/** What the editor and the command line each do in their own way. */
export interface ForgeAccess extends Pick<ClientOptions, 'signal' | 'onWait' | 'log'> {
  tokenFor(project: RemoteUrl, kind: ApiKind): Promise<Token | undefined>;
  fetch?: typeof fetch;
}

const CONNECTORS = { github: gitHub, gitlab: gitLab, gitea };

export const apiKindOf = (kind?: string): ApiKind | undefined => API_KINDS.find((each) => each === kind);

/** It makes no call yet. */
export async function connect(
  repository: Repository,
  forge: { kind?: string; project?: RemoteUrl } | undefined,
  access: ForgeAccess,
): Promise<Connector | undefined> {
  const [kind, project] = [apiKindOf(forge?.kind), forge?.project];
  const token = kind && project && (await access.tokenFor(project, kind));
  const path = token && pathOn(token.site, project);
  if (!kind || !token || !path) return undefined;
  let way: Promise<typeof fetch> | undefined;
  const fetchLater: typeof fetch = async (...call) => {
    way ??= fetchFor(repository.git, token.site, access.fetch);
    return (await way)(...call);
  };
  return CONNECTORS[kind](path, { ...access, token, fetch: fetchLater, cache: new ReplyCache(repository) });
}
