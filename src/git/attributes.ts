import { asRecords, type Git } from './git';

export async function readAttribute(git: Git, attribute: string, path: string): Promise<string | undefined> {
  const [value] = await readAttributes(git, attribute, [path]);
  return value === 'unspecified' ? undefined : value;
}

/** The value of one attribute for each path. `cached` reads .gitattributes from the index alone. */
export async function readAttributes(
  git: Git,
  attribute: string,
  paths: readonly string[],
  cached = false,
): Promise<string[]> {
  const args = ['check-attr', '-z', '--stdin', ...(cached ? ['--cached'] : []), attribute];
  return (await git.records(args, { input: asRecords(paths) })).filter((_, i) => i % 3 === 2);
}
