// Finds the change that a pull request made, by its number or its address, in the local history.
import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isMerge, searchMessages, type Commit } from '../../git/log';
import { ownRequest } from '../../workflow/copies/claims';
import { activeBranches, mainline, type Layout } from '../../workflow/layout';
import { parseRemoteUrl, repositoryName } from '../pullRequests/remoteUrl';

const REQUEST_PAGE =
  /^(https?:\/\/.+?)(?:\/-)?\/(?:pulls?|merge_requests|pull-requests|pullrequest|\+)\/(\d+)(?:[/?#.].*)?$/i;
const COMMIT_PAGE = /^https?:\/\/.+\/commits?\/([0-9a-f]{7,64})(?:[/?#.].*)?$/i;

/** The id in the address of a commit's page, and otherwise the text as it is. */
export const withoutPage = (text: string): string => COMMIT_PAGE.exec(text)?.[1] ?? text;

/** Undefined for a text that names no request. */
export function requestNumberIn(layout: Layout, text: string): string | undefined {
  const [, page, inAddress] = REQUEST_PAGE.exec(text) ?? [];
  if (!page) return /^[#!](\d+)$/.exec(text)?.[1];
  const name = parseRemoteUrl(page)?.path.at(-1) ?? '';
  const { config } = layout;
  const own = config.remotes.flatMap((remote) => repositoryName(config, remote) ?? []);
  if (!own.length || own.some((each) => each.toLowerCase() === name.toLowerCase())) return inAddress;
  throw new BranchwiseError(
    'bad-input',
    `That address is of a request in ${name}, and this is a clone of ${own[0]}.`,
    `If it is the same project, write #${inAddress}.`,
  );
}

const isFrom = (commit: Commit, number: string): boolean =>
  ownRequest(commit) === number || new RegExp(`^Reviewed-on: \\S+/${number}$`, 'm').test(commit.body);

/** Oldest first. A request that was rebased is several commits. */
export async function commitsOfRequest(layout: Layout, number: string): Promise<Oid[]> {
  const main = mainline(layout);
  const others = activeBranches(layout).filter((branch) => branch !== main);
  const texts = ['#', '!', '/', 'PR ', 'GH-'].map((sign) => sign + number);
  for (const branches of [main ? [main] : [], others]) {
    const tips = branches.map(({ latest }) => latest);
    const found = (await searchMessages(layout.repository.git, tips, texts)).filter((commit) => isFrom(commit, number));
    const merge = found.findLast(isMerge);
    if (found.length) return merge ? [merge.oid] : found.map(({ oid }) => oid).reverse();
  }
  throw new BranchwiseError(
    'bad-input',
    `No commit here says that it came from pull request #${number}.`,
    'Fetch if it was merged lately, or name its commits.',
  ).offering('fetch');
}
