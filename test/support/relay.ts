// Stands between Branchwise and a server, to count its calls and to do what Gitea does not: limit, redirect, send ETags.
import { createHash } from 'node:crypto';
import { createServer, request as send, type RequestListener } from 'node:http';
import { buffer } from 'node:stream/consumers';

const servers = [];

export async function listen(server, scheme = 'http') {
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

export const serve = (listener: RequestListener) => listen(createServer(listener));

/** For `afterEach`. */
export function closeServers() {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
}

export class Relay {
  /** Those of the API, as `GET /repos/… 200`. */
  readonly calls: string[] = [];
  /** Answers an API call in the server's place by returning a status, headers and a body. */
  interfere?: (call: { method: string; path: string }) => [number, object?, unknown?] | undefined | false;

  constructor(private readonly target: string) {}

  readonly listener: RequestListener = async (request, response) => {
    // A proxy is given the whole address.
    const { pathname, search } = new URL(request.url, this.target);
    const { method, headers } = request;
    const path = pathname.startsWith('/api/v1/') && pathname.slice('/api/v1'.length) + search;
    const answer = (status, more = {}, body?) => {
      if (path) this.calls.push(`${method} ${path} ${status}`);
      response.writeHead(status, more).end(body);
    };
    const [status, more, body = {}] = (path && this.interfere?.({ method, path })) || [];
    if (status && typeof body === 'string') return answer(status, { 'content-type': 'text/html', ...more }, body);
    if (status) return answer(status, { 'content-type': 'application/json', ...more }, JSON.stringify(body));
    const forwarded = send(this.target + pathname + search, { method, headers, agent: false }, async (reply) => {
      const content = await buffer(reply);
      const etag = path && method === 'GET' && `"${createHash('sha1').update(content).digest('hex')}"`;
      if (etag && etag === headers['if-none-match']) return answer(304);
      answer(reply.statusCode, { ...reply.headers, ...(etag && { etag }) }, content);
    });
    request.pipe(forwarded);
  };
}

/** Makes the relay the project's site, for its clone and for the token. */
export async function throughRelay(project, repo = project.repo) {
  const relay = new Relay(project.gitea.url);
  const site = await serve(relay.listener);
  repo.git('remote', 'set-url', 'origin', `${site}/dev/${project.name}.git`);
  const cli = (args, env = {}) => project.cli(args, { repo, env: { BRANCHWISE_HOST: site, ...env } });
  return { relay, site, cli };
}
