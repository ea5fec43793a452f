// The addresses of the pages on which each forge starts a pull request, and shows one.
import type { ForgeKind } from '../../workflow/policy/policy';
import type { PullRequest } from '../plan/plan';
import type { Forge } from './forge';
import type { RemoteUrl } from '../../forge/remoteUrl';

/** On Windows, Electron opens no address of more than 2,081 characters. */
const LONGEST_URL = 2000;
const LONGEST_TITLE = 250;
/** The others have no way to be given a title and a text. */
const TAKE_TEXT: ForgeKind[] = ['github', 'gitea', 'gitlab'];

type RequestFields = Pick<PullRequest, 'head' | 'base' | 'title' | 'body'>;
type Form = (text: RequestFields, project: RemoteUrl, fork?: RemoteUrl) => string;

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
function comparePage(
  { base, head }: RequestFields,
  project: RemoteUrl,
  fork: RemoteUrl | undefined,
  separator: string,
): string {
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

/** The longest start of a text that fits, up to the end of a line or a word where there is one. */
function longestStart(text: string, fits: (start: string) => boolean): string {
  if (fits(text)) return text;
  const characters = [...text.slice(0, LONGEST_URL)];
  let [low, high] = [0, characters.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(characters.slice(0, middle).join(''))) low = middle;
    else high = middle - 1;
  }
  const start = characters.slice(0, low).join('');
  const end = [start.lastIndexOf('\n'), start.lastIndexOf(' ')].find((index) => index > 0);
  return start.slice(0, end);
}

/** There is no address where the forge is unknown, or has no such page. */
export function requestAddress({ kind, project, fork }: Forge, text: RequestFields): Pick<PullRequest, 'url' | 'rest'> {
  const whole = `${text.title}\n\n${text.body}`.trim();
  if (!kind || kind === 'gerrit' || !project) return { url: undefined, rest: whole };
  const urlWith = (title: string, body: string): string => FORMS[kind]({ ...text, title, body }, project, fork);
  if (!TAKE_TEXT.includes(kind)) return { url: urlWith('', ''), rest: whole };
  const title = longestStart(
    text.title,
    (start) => start.length <= LONGEST_TITLE && urlWith(start, '').length <= LONGEST_URL,
  );
  if (title !== text.title) return { url: urlWith(title, ''), rest: whole };
  const body = longestStart(text.body, (start) => urlWith(title, start).length <= LONGEST_URL);
  return { url: urlWith(title, body), rest: text.body.slice(body.length).trim() || undefined };
}

/** After its text or its branch has changed. */
export function updateAddress(request: PullRequest): void {
  if (request.forge && !request.id) Object.assign(request, requestAddress(request.forge, request));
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

const FORK_PAGES: Partial<Record<ForgeKind, string>> = {
  github: 'fork',
  gitea: 'fork',
  gitlab: '-/forks/new',
  bitbucket: 'fork',
};

export function forkPage({ kind, project }: Forge): string | undefined {
  const page = kind && FORK_PAGES[kind];
  return page && project && `${pageOf(project)}/${page}`;
}

/** The address without its title and text, to show before it is opened. */
export const shortUrl = (url: string): string => url.split('?')[0] ?? url;
