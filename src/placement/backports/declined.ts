// The backports that were decided against: by this user in git's configuration, and by the team in its policy.
import { addConfig, removeConfig } from '../../git/config';
import type { Git, Oid } from '../../git/git';
import { shortOid } from '../../git/refs';
import type { Layout } from '../../workflow/layout';

const KEY = 'branchwise.declined';

export interface Decline {
  branch: string;
  commit: Oid;
}

const asValue = ({ branch, commit }: Decline): string => `${commit} ${branch}`;

export const ownDeclines = ({ config }: Layout): Decline[] =>
  config.all(KEY).map((value) => {
    const [commit = '', branch = ''] = value.split(' ');
    return { commit, branch };
  });

/** Looks a decline up by branch and commit. The team's file may abbreviate the ids. */
export function declineFinder(layout: Layout): (branch: string, commit: Oid) => 'you' | 'the team' | undefined {
  const keyOf = (branch: string, commit: Oid): string => `${branch} ${shortOid(commit)}`;
  const keys = (declines: Decline[] = []): Set<string> =>
    new Set(declines.map(({ branch, commit }) => keyOf(branch, commit)));
  const [own, shared] = [keys(ownDeclines(layout)), keys(layout.policy.declined)];
  return (branch, commit) => {
    if (shared.has(keyOf(branch, commit))) return 'the team';
    return own.has(keyOf(branch, commit)) ? 'you' : undefined;
  };
}

export async function decline(git: Git, declines: Decline[]): Promise<void> {
  await takeBackDeclines(git, declines);
  for (const each of declines) await addConfig(git, KEY, asValue(each));
}

export async function takeBackDeclines(git: Git, declines: Decline[]): Promise<void> {
  for (const each of declines) await removeConfig(git, KEY, asValue(each));
}
