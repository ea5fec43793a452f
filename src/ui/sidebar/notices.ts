// The rows above the branches that say what is unusual about this clone.
import { shortOid } from '../../git/refs';
import { listed } from '../../util/words';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { OpenRepository } from '../repositories/openRepository';
import { note, type TreeNode } from '../views/tree';

export function notices({ snapshot, problem, requests }: OpenRepository, oldGit?: string): TreeNode[] {
  if (!snapshot) return problem ? [note(oldGit ?? problem, problem, 'error')] : [];
  const { refs, shallow, team, missing, config } = snapshot;
  const notice = (
    holds: unknown,
    label: string,
    description: string,
    more: string,
    way?: Partial<TreeNode>,
  ): TreeNode[] => (holds ? [{ ...note(label, `${label}: ${description}. ${more}`), description, ...way }] : []);
  const problems =
    team.problems[0] ??
    (missing[0] && { message: `It lists ${listed(missing)}, which this repository does not have.` });
  return [
    ...notice(oldGit, 'Git is too old', 'no warning or operations', oldGit ?? ''),
    ...notice(
      !refs.head.oid,
      'No commits yet',
      `on ${refs.head.branch}`,
      'Branches appear here after the first commit.',
    ),
    ...notice(
      refs.head.oid && !refs.head.branch,
      'Detached HEAD',
      `at ${shortOid(refs.head.oid ?? '')}, on no branch`,
      'A commit made now belongs to no branch. Click to create a branch here.',
      { gitCommand: 'git.branch' },
    ),
    ...notice(
      shallow,
      'Shallow clone',
      'click to fetch the rest',
      'Counts may be too low, and branches may be missing. Fetching brings the whole history, and every branch to a clone of one.',
      {
        click: 'fetchWholeHistory',
      },
    ),
    ...notice(
      config.partialClone,
      'Partial clone',
      'some fixes cannot be judged',
      'Branchwise does not download old file versions by itself.',
    ),
    ...notice(requests?.problem, 'Pull requests', 'may be out of date', requests?.problem ?? '', {
      click: 'connectForge',
    }),
    ...(problems
      ? [
          {
            ...note(`${POLICY_FILE} has a problem`, problems.message, 'warning list.warningForeground'),
            click: 'openPolicy' as const,
          },
        ]
      : []),
  ];
}
