// Git takes a message as bytes in i18n.commitEncoding, and converts nothing on the way in.
import type { Config } from './config';
import type { Git } from './git';
import { emptyTree, standInCommit } from './objects';

/** Undefined for UTF-8. */
export function commitEncoding(config: Config): string | undefined {
  const encoding = config.get('i18n.commitencoding');
  return encoding && !/^utf-?8$/i.test(encoding) ? encoding : undefined;
}

/** Git converts when it shows a commit, with the same library and names that it uses for the user's own. */
async function convert(git: Git, message: string | Buffer, to: string): Promise<Buffer> {
  const oid = await standInCommit(git, await emptyTree(git), [], message);
  const args = ['rev-list', '--no-commit-header', `--encoding=${to}`, '--format=%B%x00', oid, '--'];
  const { stdout } = await git.run(args);
  return stdout.subarray(0, stdout.indexOf(0));
}

export async function encodeMessage(git: Git, config: Config, message: string): Promise<Buffer> {
  const encoding = commitEncoding(config);
  return encoding ? convert(git, message, encoding) : Buffer.from(message);
}

export async function decodeMessage(git: Git, config: Config, bytes: Buffer): Promise<string> {
  return (commitEncoding(config) ? await convert(git, bytes, 'UTF-8') : bytes).toString();
}
