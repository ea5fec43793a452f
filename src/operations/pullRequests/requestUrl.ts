// The addresses of the pages on which each forge starts a pull request, and shows one.
import type { ForgeKind } from '../../workflow/policy/policy';
import type { PullRequest } from '../plan/plan';
import type { Forge } from './forge';
import type { RemoteUrl } from './remoteUrl';

/** Servers refuse addresses beyond about 8,000 characters, and a sign-in page escapes them once more. */
const LONGEST_URL = 6000;
const LONGEST_TITLE = 250;
/** A text that is too long is cut to this share of its lines, until it fits. */
const KEPT_PER_TRY = 0.8;

type Text = Pick<PullRequest, 'head' | 'base' | 'title' | 'body'>;
type Form = (text: Text, project: RemoteUrl, fork?: RemoteUrl) => string;

/** A terminal would end the link at a bracket or a quote. */
const escape = (text: string): string =>
  new URLSearchParams({ '': text }).toString().slice(1).replaceAll('+', '%20').replaceAll('*', '%2A');
const escapePath = (branch: string): string => branch.split('/').map(escape).join('/');
const query = (values: Record<string, string>): string =>
  Object.entries(values)
    .flatMap(([key, value]) => (value ? `${key}=${escape(value)}` : []))
    .join('&');
const pageOf = ({ origin, path }: RemoteUrl): string => [origin, ...path].join('/');

/** Both forges find the fork by its owner. Its name is needed when the owner also has the project. */
function comparePage({ base, head }: Text, project: RemoteUrl, fork: RemoteUrl | undefined, separator: string): string {
  const [owner, name] = fork?.path.slice(-2) ?? [];
  const source = owner === project.path.at(-2) ? `${owner}${separator}${name}` : owner;
  return `${pageOf(project)}/compare/${escapePath(base)}...${fork ? `${source}:` : ''}${escapePath(head)}`;
}

function bitbucketServerPage(url: RemoteUrl): string {
  if (url.path.at(-2) === 'repos') return pageOf(url);
  const [key = '', name] = url.path.slice(-2);
  const folder = url.path.slice(0, url.path.at(-3) === 'scm' ? -3 : -2);
  const owner = key.startsWith('~') ? `users/${key.slice(1)}` : `projects/${key.toUpperCase()}`;
  return [url.origin, ...folder, owner, 'repos', name].join('/');
}

/** Its SSH addresses have the form `v3/organisation/project/repository`. */
function azurePage(url: RemoteUrl): string {
  const [version, organisation, project, name] = url.path;
  return version === 'v3' ? `https://dev.azure.com/${organisation}/${project}/_git/${name}` : pageOf(url);
}

/** Where the page belongs to the fork, the forge offers the project as the target by itself. */
const FORMS: Record<Exclude<ForgeKind, 'gerrit'>, Form> = {
  github: (text, project, fork) =>
    `${comparePage(text, project, fork, ':')}?${query({ expand: '1', title: text.title, body: text.body })}`,
  gitea: (text, project, fork) =>
    `${comparePage(text, project, fork, '/')}?${query({ title: text.title, body: text.body })}`,
  gitlab: ({ head, base, title, body }, project, fork) =>
    `${pageOf(fork ?? project)}/-/merge_requests/new?${query({
      'merge_request[source_branch]': head,
      'merge_request[target_branch]': base,
      'merge_request[title]': title,
      'merge_request[description]': body,
    })}`,
  bitbucket: ({ head, base }, project, fork) =>
    `${pageOf(fork ?? project)}/pull-requests/new?${query({ source: head, dest: `${project.path.slice(-2).join('/')}:${base}` })}`,
  'bitbucket-server': ({ head, base }, project, fork) =>
    `${bitbucketServerPage(fork ?? project)}/pull-requests?create&${query({ sourceBranch: head, targetBranch: base })}`,
  azure: ({ head, base }, project, fork) =>
    `${azurePage(fork ?? project)}/pullrequestcreate?${query({ sourceRef: head, targetRef: base })}`,
};

/** Undefined where the forge is unknown, or has no such page. */
export function requestUrl({ kind, project, fork }: Forge, text: Text): string | undefined {
  if (!kind || kind === 'gerrit' || !project) return undefined;
  const title = text.title.slice(0, LONGEST_TITLE);
  const lines = text.body.split('\n');
  for (let kept = lines.length; ; kept = Math.floor(kept * KEPT_PER_TRY)) {
    const url = FORMS[kind]({ ...text, title, body: lines.slice(0, kept).join('\n') }, project, fork);
    if (url.length <= LONGEST_URL || !kept) return url;
  }
}

const REQUEST_PAGES: Record<Exclude<ForgeKind, 'gerrit'>, (project: RemoteUrl) => string> = {
  github: (project) => `${pageOf(project)}/pull`,
  gitea: (project) => `${pageOf(project)}/pulls`,
  gitlab: (project) => `${pageOf(project)}/-/merge_requests`,
  bitbucket: (project) => `${pageOf(project)}/pull-requests`,
  'bitbucket-server': (project) => `${bitbucketServerPage(project)}/pull-requests`,
  azure: (project) => `${azurePage(project)}/pullrequest`,
};

/** The page of a request that exists. */
export function requestPage({ kind, project }: Forge, number: string): string | undefined {
  return kind && kind !== 'gerrit' && project ? `${REQUEST_PAGES[kind](project)}/${number}` : undefined;
}

/** The address without its title and text, to show before it is opened. */
export const shortUrl = (url: string): string => url.split('?')[0] ?? url;
