import { badInput } from '../../git/errors';
import { isValidName } from '../../git/refs';
import type { Layout } from '../../workflow/layout';

export async function requireNewBranch({ repository, refs }: Layout, name: string): Promise<void> {
  if (!(await isValidName(repository.git, name)))
    throw badInput(`"${name}" cannot be a branch name.`, 'Use letters, digits, dashes and slashes.');
  const taken = [...refs.local.keys()].find(
    (other) => `${other}/`.startsWith(`${name}/`) || name.startsWith(`${other}/`),
  );
  if (taken) throw badInput(`There is already a branch ${taken}.`, 'Choose another name.');
}
