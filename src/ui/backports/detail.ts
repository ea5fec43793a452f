// What the board shows of the selected change.
import { changesByCommit } from '../../git/diff';
import { isMerge, messageOf, not, readCommit, readCommits, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { forgeOf, type Forge } from '../../operations/pullRequests/forge';
import { requestPage } from '../../operations/pullRequests/requestUrl';
import { originalFinder } from '../../placement/backports/decisions';
import type { DetailMessage } from '../../webviews/backports/messages';
import { numberOf, ownRequest } from '../../workflow/commits/requests';
import type { OpenRepository } from '../repositories/openRepository';

const MOST_COMMITS = 100;

/** Finding the forge may start ssh, and each selected row asks. */
export async function forgeOfRepository(repo: OpenRepository): Promise<Forge | undefined> {
  const { snapshot } = repo;
  return snapshot && repo.fact('forge', snapshot, () => forgeOf(snapshot));
}

export async function requestLink(repo: OpenRepository, commit: Commit): Promise<string | undefined> {
  const request = ownRequest(commit);
  const known = repo.requests && originalFinder(repo.requests)({ commit: commit.oid, request });
  if (known || !request) return known?.url;
  const forge = await forgeOfRepository(repo);
  return forge && requestPage(forge, numberOf(request));
}

export async function readDetail(repo: OpenRepository, oid: string): Promise<DetailMessage> {
  const { git } = repo;
  const commit = await readCommit(git, oid);
  const first = commit.parents.slice(0, 1);
  const [members, changes] = await Promise.all([
    isMerge(commit) ? readCommits(git, [oid, ...first.map(not)], ['--no-merges', `--max-count=${MOST_COMMITS}`]) : [],
    changesByCommit(git, [[oid, ...first].join(' ')]),
  ]);
  const messages = members.toReversed().map((each) => `${shortOid(each.oid)} by ${each.author}: ${messageOf(each)}`);
  return {
    kind: 'detail',
    commit: oid,
    message: [messageOf(commit), ...messages].join('\n\n'),
    files: (changes.get(oid) ?? []).map(({ path }) => path),
    hasLink: !!(await requestLink(repo, commit)),
  };
}
