// GitHub and GitHub Enterprise. The types of the replies are generated from its published description.
import type { Endpoints } from '@octokit/types';
import { Client, type ClientOptions } from './client';
import { commonCalls } from './commonCalls';
import type { Connector, ForgeRequest } from './connector';
import { unlessStatus } from './failures';
import { asOid, bringing, commitFrom, DELETED_FORK, isOlder, matching, ownerOf, secondsOf, stateOf } from './replies';
import { GITHUB } from './tokens';

type Reply<Route extends keyof Endpoints> = Endpoints[Route]['response']['data'];
type GitHubPull =
  Reply<'GET /repos/{owner}/{repo}/pulls'>[number] | Reply<'GET /repos/{owner}/{repo}/pulls/{pull_number}'>;
type GitHubCommit = Reply<'GET /repos/{owner}/{repo}/pulls/{pull_number}/commits'>[number];
type GitHubComment = Reply<'GET /repos/{owner}/{repo}/issues/{issue_number}/comments'>[number];
type Status = Reply<'GET /repos/{owner}/{repo}/commits/{ref}/status'>;
type CheckRuns = Reply<'GET /repos/{owner}/{repo}/commits/{ref}/check-runs'>;

/** The next one, 2026-03-10, no longer says which commit a request was merged as. */
const API_VERSION = '2022-11-28';
const PAGE = { per_page: 100 };

function apiRoot(site: string): string {
  const isHostedByGitHub = site === GITHUB || site.endsWith('.ghe.com');
  return isHostedByGitHub ? site.replace('://', '://api.') : `${site}/api/v3`;
}

function forkOf({ head, base }: GitHubPull): string {
  if (!head.repo) return DELETED_FORK;
  return head.repo.id === base.repo.id ? '' : head.repo.owner.login.toLowerCase();
}

export function gitHub(path: string[], options: ClientOptions): Connector {
  const { site, value } = options.token;
  const [page, project] = [`${site}/${path.join('/')}`, `/repos/${path.join('/')}`];
  const headers = {
    accept: 'application/vnd.github+json',
    authorization: `Bearer ${value}`,
    'x-github-api-version': API_VERSION,
  };
  const client = new Client({ root: apiRoot(site), project, headers }, options);

  const readPull = (pull: GitHubPull): ForgeRequest => ({
    id: `#${Number(pull.number)}`,
    number: Number(pull.number),
    url: `${page}/pull/${Number(pull.number)}`,
    title: pull.title,
    body: pull.body ?? '',
    author: pull.user?.login ?? '',
    labels: pull.labels.map(({ name }) => name),
    milestone: pull.milestone?.title,
    state: stateOf({ isMerged: !!pull.merged_at, isClosed: pull.state === 'closed', isDraft: pull.draft }),
    base: pull.base.ref,
    head: pull.head.ref,
    fork: forkOf(pull),
    tip: asOid(pull.head.sha),
    // Before the merge, it names a trial.
    mergedAs: pull.merged_at ? asOid(pull.merge_commit_sha) : undefined,
    updated: secondsOf(pull.updated_at),
  });

  return {
    page,
    ...commonCalls(client, { project, page }, PAGE),
    request: (number) => client.find(`${project}/pulls/${number}`, readPull),
    async requestOfCommit(oid) {
      const found = await client.list(`${project}/commits/${oid}/pulls`, PAGE, readPull).catch(unlessStatus(422, []));
      return bringing(oid, found);
    },
    async requests(query) {
      const { base, head, onlyOpen } = query;
      const values = {
        ...PAGE,
        state: onlyOpen ? 'open' : 'all',
        sort: 'updated',
        direction: 'desc',
        base,
        head: head && `${head.fork || ownerOf(path)}:${head.branch}`,
      };
      return matching(await client.list(`${project}/pulls`, values, readPull, (each) => isOlder(each, query)), query);
    },
    commits: (number) =>
      client.list(`${project}/pulls/${number}/commits`, PAGE, ({ commit }: GitHubCommit) =>
        commitFrom(commit.message, commit.author?.date),
      ),
    async isFailing({ tip }) {
      const hasFailedRun = ({ check_runs: runs }: CheckRuns): boolean =>
        runs.some(({ conclusion }) => conclusion === 'failure' || conclusion === 'timed_out');
      // A fine-grained token may be allowed only one of the two.
      const answers = await Promise.all([
        client.get(`${project}/commits/${tip}/check-runs`, PAGE, hasFailedRun).catch(unlessStatus(403, false)),
        client
          .get(`${project}/commits/${tip}/status`, {}, ({ state }: Status) => state === 'failure')
          .catch(unlessStatus(403, false)),
      ]);
      return answers.includes(true);
    },
    open({ title, body, base, head, fork }) {
      const isOfSameOwner = fork && ownerOf(fork) === ownerOf(path);
      const from = {
        head: fork ? `${ownerOf(fork)}:${head}` : head,
        head_repo: isOfSameOwner ? fork.join('/') : undefined,
      };
      return client.send('POST', `${project}/pulls`, { title, body, base, ...from }, readPull);
    },
    comments: (number) =>
      client.list(`${project}/issues/${number}/comments`, PAGE, ({ id, body = '', user }: GitHubComment) => ({
        id: Number(id),
        body,
        author: user?.login ?? '',
      })),
  };
}
