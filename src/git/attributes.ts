import { asRecords, type Git } from './git';

export async function readAttribute(git: Git, attribute: string, path: string): Promise<string | undefined> {
  const [value] = await readAttributes(git, attribute, [path]);
  return value === 'unspecified' ? undefined : value;
}

/** The value of one attribute for each path. */
export async function readAttributes(git: Git, attribute: string, paths: readonly string[]): Promise<string[]> {
  const records = await git.records(['check-attr', '-z', '--stdin', attribute], { input: asRecords(paths) });
  return records.filter((_, i) => i % 3 === 2);
}
