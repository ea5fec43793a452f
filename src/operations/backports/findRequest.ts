// Finds the change that a pull request made, by its number or its address.
import { isStillOpen } from '../../forge/connector';
import { badInput, BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { isMerge, listCommits, not, readCommits, searchMessages, type Commit } from '../../git/log';
import { withSubject } from '../../git/refs';
import { idsOf } from '../../util/lists';
import { FEW, listed } from '../../util/words';
import { classify } from '../../workflow/branches/names';
import { mergeSubject } from '../../workflow/commits/messages';
import { isPullRequest, numberOf, ownRequest } from '../../workflow/commits/requests';
import { activeBranches, mainline, type Layout } from '../../workflow/layout';
import { forgeOf, ownerAndName } from '../pullRequests/forge';
import { parseRemoteUrl } from '../../forge/remoteUrl';
import { forgeFailure } from '../pullRequests/onForge';
import { notLanded, originalNumbered } from './originals';

const REQUEST_PAGE =
  /^(https?:\/\/.+?)(?:\/-)?\/(pulls?|merge_requests|pull-requests|pullrequest|\+)\/(\d+)(?:[/?#.].*)?$/i;
const REQUEST_NUMBER = /^[#!]\d+$/;
const COMMIT_PAGE = /^https?:\/\/.+\/commits?\/([0-9a-f]{7,64})(?:[/?#.].*)?$/i;
const PUBLIC_SITE = /^(github\.com|gitlab\.com|bitbucket\.org|codeberg\.org)$/;
const LATEST_CHANGES = 50;

/** The id in the address of a commit's page, and otherwise the text as it is. */
export const withoutPage = (text: string): string => COMMIT_PAGE.exec(text)?.[1] ?? text;

export const namesRequest = (text: string): boolean => REQUEST_NUMBER.test(text) || REQUEST_PAGE.test(text);

/** Such as `#12`. Undefined for a text that names no request. */
export async function requestIn(layout: Layout, text: string): Promise<string | undefined> {
  const [, page, kind, number] = REQUEST_PAGE.exec(text) ?? [];
  if (!page) return REQUEST_NUMBER.exec(text)?.[0];
  const id = `${kind === 'merge_requests' ? '!' : '#'}${number}`;
  const [given, own] = [parseRemoteUrl(page), (await forgeOf(layout))?.project];
  if (!given || !own) return id;
  const isOtherSite = given.host !== own.host && [given, own].every(({ host }) => PUBLIC_SITE.test(host));
  // Gerrit's pages put a folder of their own before the project.
  const isSame = kind === '+' ? given.path.at(-1) === own.path.at(-1) : ownerAndName(given) === ownerAndName(own);
  if (isSame && !isOtherSite) return id;
  const [theirs, ours] = [given, own].map((url) => (isOtherSite ? url.host : ownerAndName(url)));
  throw badInput(
    `That address is of a request in ${theirs}, and this is a clone of ${ours}.`,
    `If it is the same project, write ${id}.`,
  );
}

const describe = (commits: Commit[]): string => listed(commits.map(withSubject), FEW);

const refuse = (message: string): BranchwiseError => badInput(message, 'Name the commits that you mean.');

async function usesGitLab(layout: Layout, tip: Oid): Promise<boolean> {
  const kind = (await forgeOf(layout))?.kind;
  if (kind) return kind === 'gitlab';
  const latest = await readCommits(layout.repository.git, [tip], ['--first-parent', `--max-count=${LATEST_CHANGES}`]);
  return latest.some((commit) => ownRequest(commit)?.startsWith('!'));
}

/** Whether it came to `tip` inside another request, with a merge upwards or by a pull, and not with another project's history. */
async function cameFromOwnBranch(layout: Layout, commit: Commit, tip: Oid): Promise<boolean> {
  const { git } = layout.repository;
  const range = [tip, not(commit.oid)];
  const descendants = new Set(await listCommits(git, range, ['--ancestry-path']));
  const entry = (await readCommits(git, range, ['--first-parent'])).findLast(({ oid }) => descendants.has(oid));
  if (!entry) return false;
  const { from = '' } = mergeSubject(entry.subject);
  const pulledFrom = /' of (\S+)/.exec(entry.subject)?.[1];
  const own = ownerAndName((await forgeOf(layout))?.project);
  if (pulledFrom) return ownerAndName(parseRemoteUrl(pulledFrom)) === own;
  if (entry.subject.includes('upstream')) return false;
  return isPullRequest(entry) || !!classify(from) || layout.integration.some(({ name }) => name === from);
}

/** Newest first. Those that the branches got themselves outrank those that only came along with a merge. */
async function commitsClaiming(layout: Layout, number: string, tips: Oid[]): Promise<Commit[]> {
  const { git } = layout.repository;
  const texts = ['#', '!', '/', 'PR ', 'GH-'].map((sign) => sign + number);
  const search = async (revs: Oid[], ...options: string[]): Promise<Commit[]> =>
    (await searchMessages(git, revs, texts, options)).filter((commit) => ownRequest(commit)?.slice(1) === number);
  for (const tip of tips) {
    const found = await search([tip], '--first-parent');
    if (found.length) return found;
  }
  const [main = ''] = tips;
  const brought = await search(tips.slice(0, 1));
  for (const commit of brought)
    if (!(await cameFromOwnBranch(layout, commit, main)))
      throw refuse(
        `#${number} is only in history that was merged in, perhaps another project’s: ${describe(brought)}.`,
      );
  return brought;
}

/** Newest first. It refuses a number that stands for an issue. */
async function commitsNaming(layout: Layout, id: string): Promise<Commit[]> {
  const branches = new Set([mainline(layout) ?? [], activeBranches(layout).toReversed()].flat());
  const tips = [...branches].map(({ latest }) => latest);
  const claiming = await commitsClaiming(layout, numberOf(id), tips);
  const ofGitLab = claiming.filter((commit) => ownRequest(commit)?.startsWith('!'));
  const ofIssue = claiming.filter((commit) => !ofGitLab.includes(commit));
  const isGitLab = ofGitLab.length > 0 || (!!tips[0] && ofIssue.length > 0 && (await usesGitLab(layout, tips[0])));
  if (isGitLab && id.startsWith('#') && ofIssue.length) {
    const request = ofGitLab.length ? ` The request !${numberOf(id)} is ${describe(ofGitLab)}.` : '';
    throw refuse(`On GitLab ${id} is an issue, which ${describe(ofIssue)} mentions.${request}`);
  }
  return isGitLab ? ofGitLab : claiming;
}

/**
 * Oldest first. A request that was rebased is several commits in a row. The forge is asked first, and then the messages:
 * some projects close their requests, and land them with a script.
 */
export async function commitsOfRequest(layout: Layout, id: string): Promise<Oid[]> {
  const original = await originalNumbered(layout, id);
  if (original?.commits.length && original.id === id) return original.commits;
  if (original && isStillOpen(original)) throw notLanded(original);
  const found = await commitsNaming(layout, id);
  if (original?.commits.length) return original.commits;
  if (!found.length) {
    if (original) throw notLanded(original);
    throw badInput(
      `No commit here says that it came from pull request ${id}.`,
      forgeFailure(layout) ?? 'Fetch if it was merged lately, or name its commits.',
    ).offering('fetch');
  }
  const isRun = found.slice(1).every((commit, i) => !isMerge(commit) && found[i]?.parents.join() === commit.oid);
  if (!isRun) throw refuse(`Several changes say that they are ${id}: ${describe(found)}.`);
  return idsOf(found).reverse();
}
