// Makes commits from trees, with the identity, signature and message clean-up that git's own commands apply.
import { isUtf8 } from 'node:buffer';
import type { Config } from './config';
import type { Git, Oid } from './git';
import { commitTree } from './objects';
import { askOpenObjects } from './openObjects';

/** One that git would show as it is stored: with no other encoding, and nothing odd about its author. */
const PLAIN_COMMIT =
  /^tree \w+\n(?:parent \w+\n)*author ([^<\n]*\S) <([^<>\n]*)> (\d+ [+-]\d{4})\ncommitter .*\n(?:gpgsig.*\n(?: .*\n)*)?\n([^]*)$/;

export interface Author {
  name: string;
  email: string;
  /** In any form that git reads. Now, when missing. */
  date?: string;
}

export interface NewCommit {
  tree: Oid;
  parents: Oid[];
  message: string;
  /** The user, when missing. */
  author?: Author;
}

export function writeCommit(git: Git, config: Config, { tree, parents, message, author }: NewCommit): Promise<Oid> {
  const env = author && {
    GIT_AUTHOR_NAME: author.name,
    GIT_AUTHOR_EMAIL: author.email,
    GIT_AUTHOR_DATE: author.date ?? '',
  };
  return commitTree(git, tree, parents, message, { env, sign: config.isTrue('commit.gpgsign') });
}

/** The author and the whole message of a commit, to make a copy of it. */
export async function readAuthorship(git: Git, oid: Oid): Promise<{ author: Author; message: string }> {
  const [object] = (await askOpenObjects(git, [oid], true)) ?? [];
  const plain = object && isUtf8(object.content) && PLAIN_COMMIT.exec(object.content.toString());
  if (plain)
    return { author: { name: plain[1] ?? '', email: plain[2] ?? '', date: `@${plain[3]}` }, message: plain[4] ?? '' };
  const format = '--format=%an%x00%ae%x00%ad%x00%B%x00';
  const { stdout } = await git.run(['rev-list', '--no-commit-header', '--no-walk', '--date=raw', format, oid, '--']);
  // Git, too, takes bytes that are not UTF-8 for Latin-1 when it writes a commit.
  const [name = '', email = '', date, message = ''] = stdout.toString(isUtf8(stdout) ? 'utf8' : 'latin1').split('\0');
  return { author: { name, email, date: `@${date}` }, message };
}

/** Tidies a message as a mode of `commit.cleanup` does when no editor is opened. */
export async function cleanUp(git: Git, message: string, mode = 'whitespace'): Promise<string> {
  if (mode === 'verbatim') return message;
  const isTidy = mode !== 'strip' && /^\S/.test(message) && !/[^\S\n](\n|$)|\n\n(\n|$)/.test(message);
  if (isTidy) return message.replace(/\n?$/, '\n');
  return git.text(['stripspace', ...(mode === 'strip' ? ['--strip-comments'] : [])], { input: message });
}

/** Whether a message ends in a block of trailers. The trailers that the configuration would add do not count. */
async function endsInTrailers(git: Git, message: string): Promise<boolean> {
  if (!/\n\s*\n\s*\S/.test(message)) return false;
  // To git such a line is as much a trailer as a sign-off, but it would not print it.
  const input = message.replace(/^\(cherry picked from commit /gm, 'Signed-off-by: ');
  return !!(await git.line(['interpret-trailers', '--no-divider', '--only-trailers', '--only-input'], { input }));
}

/** Adds what `cherry-pick -x` and `--signoff` do. The message ends in a line break. */
export async function withTrailers(
  git: Git,
  message: string,
  { pickedFrom, signOff }: { pickedFrom?: Oid; signOff?: boolean },
): Promise<string> {
  const lines = pickedFrom ? [`(cherry picked from commit ${pickedFrom})`] : [];
  const own = signOff && `Signed-off-by: ${(await git.line(['var', 'GIT_COMMITTER_IDENT'])).replace(/>.*/, '>')}`;
  if (own && (pickedFrom || !message.endsWith(`\n${own}\n`))) lines.push(own);
  return lines.length ? `${message}${(await endsInTrailers(git, message)) ? '' : '\n'}${lines.join('\n')}\n` : message;
}
