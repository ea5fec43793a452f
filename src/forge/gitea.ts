// Gitea, and Forgejo, which has kept this part of its API.
import { delay } from 'es-toolkit/promise';
import { TAGS } from '../git/refs';
import { Client, type ClientOptions } from './client';
import { commonCalls } from './commonCalls';
import type { Connector, ForgeRequest } from './connector';
import { unlessStatus } from './failures';
import { asOid, commitFrom, DELETED_FORK, isOlder, matching, ownerOf, secondsOf, stateOf } from './replies';

interface GiteaUser {
  login: string;
}

interface PullBranch {
  label: string;
  ref: string;
  sha: string;
  repo: { id: number; owner: GiteaUser } | null;
}

interface GiteaPull {
  number: number;
  title: string;
  body: string;
  user: GiteaUser | null;
  labels: { name: string }[] | null;
  milestone: { title: string } | null;
  state: string;
  draft?: boolean;
  merged: boolean;
  merge_commit_sha: string | null;
  base: PullBranch;
  head: PullBranch;
  updated_at: string;
}

interface GiteaActivity {
  ref_name: string;
  created: string;
}

/** The most that a server gives unless it is set up otherwise. */
const PAGE = { limit: 50 };
/** A queue takes note of a push, and until then its branch is unknown, and a new project has no requests at all. */
const WAITS_FOR_PUSH_MS = [300, 1000, 2000, 4000];

function forkOf({ head, base }: GiteaPull): string {
  if (!head.repo) return DELETED_FORK;
  return head.repo.id === base.repo?.id ? '' : head.repo.owner.login.toLowerCase();
}

export function gitea(path: string[], options: ClientOptions): Connector {
  const { site, value } = options.token;
  const [page, project] = [`${site}/${path.join('/')}`, `/repos/${path.join('/')}`];
  const headers = { accept: 'application/json', authorization: `token ${value}` };
  const client = new Client({ root: `${site}/api/v1`, project, headers }, options);

  const readPull = (pull: GiteaPull): ForgeRequest => ({
    id: `#${Number(pull.number)}`,
    number: Number(pull.number),
    url: `${page}/pulls/${Number(pull.number)}`,
    title: pull.title,
    body: pull.body,
    author: pull.user?.login ?? '',
    labels: (pull.labels ?? []).map(({ name }) => name),
    milestone: pull.milestone?.title,
    state: stateOf({ isMerged: pull.merged, isClosed: pull.state === 'closed', isDraft: pull.draft }),
    base: pull.base.ref,
    // Once the branch is deleted, only the label has its name.
    head: pull.head.ref.startsWith('refs/pull/') ? pull.head.label : pull.head.ref,
    fork: forkOf(pull),
    tip: asOid(pull.head.sha),
    mergedAs: pull.merged ? asOid(pull.merge_commit_sha) : undefined,
    updated: secondsOf(pull.updated_at),
  });

  async function afterPush<T>(call: () => Promise<T>): Promise<T> {
    for (const wait of WAITS_FOR_PUSH_MS) {
      const answer = await call().catch(unlessStatus(404, undefined));
      if (answer) return answer;
      await client.requireProject();
      await delay(wait);
    }
    return call();
  }

  /** The queue lists a tag among the activities, records it, and last of all sets the project's time. */
  async function hasRecorded(tag: string): Promise<boolean> {
    const listed = await client
      .get(
        `${project}/activities/feeds`,
        PAGE,
        (all: GiteaActivity[]) => all.find(({ ref_name: ref }) => ref === TAGS + tag)?.created,
      )
      .catch(unlessStatus(404, undefined));
    if (!listed) return false;
    return client.get(
      project,
      {},
      ({ updated_at: updated }: { updated_at: string }) => secondsOf(updated) >= secondsOf(listed),
    );
  }

  const common = commonCalls(client, { project, page }, PAGE);
  return {
    page,
    ...common,
    async draftRelease(tag, notes) {
      // Recording a tag publishes a draft that is there already. A token that sees no activities waits the whole time.
      await afterPush(() => hasRecorded(tag));
      return common.draftRelease(tag, notes);
    },
    request: (number) => client.find(`${project}/pulls/${number}`, readPull),
    requestOfCommit: (oid) => client.find(`${project}/commits/${oid}/pull`, readPull),
    async requests(query) {
      const values = { ...PAGE, state: query.onlyOpen ? 'open' : 'all', sort: 'recentupdate', base_branch: query.base };
      const list = (): Promise<ForgeRequest[]> =>
        client.list(`${project}/pulls`, values, readPull, (each) => isOlder(each, query));
      return matching(await afterPush(list), query);
    },
    commits: (number) =>
      client.list(
        `${project}/pulls/${number}/commits`,
        { ...PAGE, verification: false, files: false },
        ({ commit }: { commit: { message: string; author: { date: string } } }) =>
          commitFrom(commit.message, commit.author.date),
      ),
    isFailing: ({ tip }) =>
      client.get(`${project}/commits/${tip}/status`, {}, ({ state }: { state: string }) =>
        ['failure', 'error'].includes(state),
      ),
    async open({ title, body, base, head, fork }) {
      const values = { title, body, base, head: fork ? `${ownerOf(fork)}:${head}` : head };
      return afterPush(() => client.send('POST', `${project}/pulls`, values, readPull));
    },
    comments: (number) =>
      client.list(
        `${project}/issues/${number}/comments`,
        {},
        ({ id, body, user }: { id: number; body: string; user: GiteaUser | null }) => ({
          id: Number(id),
          body,
          author: user?.login ?? '',
        }),
      ),
  };
}
