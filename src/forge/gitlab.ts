// GitLab, where a pull request is a merge request. Only the types of its replies come from Gitbeaker.
import type {
  CommitSchema,
  ExpandedMergeRequestSchema,
  MergeRequestSchemaWithBasicLabels as MergeRequest,
  NoteSchema,
  ProjectSchema,
  UserSchema,
} from '@gitbeaker/core';
import { Client, type ClientOptions } from './client';
import type { Connector, ForgeRequest } from './connector';
import { asOid, bringing, commitFrom, DELETED_FORK, isOlder, matching, secondsOf, stateOf } from './replies';

const PAGE = { per_page: 100 };

const routeOf = (path: string[]): string => `/projects/${path.join('%2F')}`;

/** GitLab runs a line such as `/merge` as a command, and a commit's message may have one. */
const withoutQuickActions = (text: string): string => text.replace(/^\/(?=\w)/gm, '\\/');

function forkOf({ source_project_id: source, target_project_id: target }: MergeRequest): string {
  return source === target ? '' : String(source ?? DELETED_FORK);
}

export function gitLab(path: string[], options: ClientOptions): Connector {
  const { site, value } = options.token;
  const [page, project] = [`${site}/${path.join('/')}`, routeOf(path)];
  const headers = { accept: 'application/json', authorization: `Bearer ${value}` };
  const client = new Client({ root: `${site}/api/v4`, project, headers }, options);
  const all = `${project}/merge_requests`;
  const idOf = (of: string[]): Promise<number> => client.get(routeOf(of), {}, ({ id }: ProjectSchema) => id);

  const readRequest = (request: MergeRequest): ForgeRequest => {
    const { state, draft, sha, merge_commit_sha: merge, squash_commit_sha: squash } = request;
    const number = Number(request.iid);
    return {
      id: `!${number}`,
      number,
      url: `${page}/-/merge_requests/${number}`,
      title: request.title,
      body: request.description ?? '',
      author: request.author?.username ?? '',
      labels: request.labels.map(String),
      milestone: request.milestone?.title,
      state: stateOf({ isMerged: state === 'merged', isClosed: state === 'closed', isDraft: draft }),
      base: request.target_branch,
      head: request.source_branch,
      fork: forkOf(request),
      tip: asOid(sha),
      // A fast-forward makes no commit of its own.
      mergedAs: state === 'merged' ? asOid(merge ?? squash ?? sha) : undefined,
      updated: secondsOf(request.updated_at),
    };
  };

  return {
    page,
    request: (number) => client.find(`${all}/${number}`, readRequest),
    async requestOfCommit(oid) {
      const route = `${project}/repository/commits/${oid}/merge_requests`;
      return bringing(oid, await client.find(route, (reply: MergeRequest[]) => reply.map(readRequest)));
    },
    async requests(query) {
      const { base, head, onlyOpen } = query;
      const values = {
        ...PAGE,
        state: onlyOpen ? 'opened' : 'all',
        order_by: 'updated_at',
        sort: 'desc',
        target_branch: base,
        source_branch: head?.branch,
      };
      return matching(await client.list(all, values, readRequest, (each) => isOlder(each, query)), query);
    },
    commits: (number) =>
      client.list(`${all}/${number}/commits`, PAGE, (commit: CommitSchema) =>
        commitFrom(commit.message, commit.authored_date),
      ),
    isFailing: ({ number }) =>
      client.get(
        `${all}/${number}`,
        // The default. It keeps this answer apart from that of `request` in the cache.
        { render_html: false },
        ({ head_pipeline: pipeline }: ExpandedMergeRequestSchema) => pipeline?.status === 'failed',
      ),
    forkKey: async (fork) => String(await idOf(fork)),
    async open({ title, body, base, head, fork }) {
      const values = {
        title,
        description: withoutQuickActions(body),
        source_branch: head,
        target_branch: base,
        target_project_id: fork && (await idOf(path)),
      };
      return client.send('POST', `${routeOf(fork ?? path)}/merge_requests`, values, readRequest);
    },
    update: (number, { title, body }) =>
      client.send('PUT', `${all}/${number}`, { title, description: withoutQuickActions(body) }),
    addLabels: (number, labels) => client.send('PUT', `${all}/${number}`, { add_labels: labels.join(',') }),
    user: () => client.get('/user', {}, ({ username }: UserSchema) => username),
    comments: (number) =>
      client.list(`${all}/${number}/notes`, PAGE, ({ id, body, author }: NoteSchema) => ({
        id: Number(id),
        body,
        author: author.username,
      })),
    comment(number, text, id) {
      const body = withoutQuickActions(text);
      return id
        ? client.send('PUT', `${all}/${number}/notes/${id}`, { body })
        : client.send('POST', `${all}/${number}/notes`, { body });
    },
  };
}
