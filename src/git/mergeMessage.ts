// The message that `git merge` would write on a branch that is not checked out.
import type { Config } from './config';
import type { Git, Oid } from './git';
import { countCommits, not, readCommits } from './log';
import { standInCommit } from './objects';
import { HEADS, isOid, REMOTES } from './refs';

const USUAL_LOG_LENGTH = 20;

export interface Merge {
  /** What `git merge` would be given: a branch or a commit id. */
  name: string;
  source: Oid;
  into: string;
  /** The tip of `into`. */
  tip: Oid;
  /** As for `-m`. */
  title?: string;
}

async function describeSource(git: Git, name: string): Promise<string> {
  const ref = isOid(name) ? '' : await git.line(['rev-parse', '--symbolic-full-name', name]);
  if (ref.startsWith(HEADS)) return `branch '${name}' of .`;
  return ref.startsWith(REMOTES) ? `remote-tracking branch '${name}' of .` : `commit '${name}'`;
}

/** Git decides whether to say "into", by its version and merge.suppressDest. */
async function mergeTitle(git: Git, { name, source, into }: Merge): Promise<string> {
  try {
    // fmt-merge-msg is silent about a commit that HEAD contains, so it is shown a new one under the same name.
    const [standIn, description] = await Promise.all([standInCommit(git, source, ['HEAD']), describeSource(git, name)]);
    return await git.line(['fmt-merge-msg', '--no-log', `--into-name=${into}`], {
      input: `${standIn}\t\t${description}\n`,
    });
  } catch {
    // It needs a HEAD with a commit, which an orphan branch or a bare repository may lack.
    return `Merge ${(await describeSource(git, name)).replace(/ of \.$/, '')} into ${into}`;
  }
}

/** For merge.log. fmt-merge-msg would list the commits that HEAD lacks, and HEAD is another branch. */
async function shortLog(git: Git, config: Config, { name, source, tip }: Merge): Promise<string> {
  const key = config.get('merge.log') === undefined ? 'merge.summary' : 'merge.log';
  const most = Number(config.get(key)) || (config.isTrue(key) ? USUAL_LOG_LENGTH : 0);
  if (!most) return '';
  const range = [source, not(tip)];
  const commits = await readCommits(git, range, ['--no-merges', `--max-count=${most}`]);
  const total = await countCommits(git, range, ['--no-merges']);
  const lines = commits.map(({ oid, subject }) => `  ${subject || oid}`);
  const heading = `* ${isOid(name) ? `commit '${name}'` : name}:`;
  return ['\n', ...(total > most ? [`${heading} (${total} commits)`, ...lines, '  ...'] : [heading, ...lines])].join(
    '\n',
  );
}

export async function mergeMessage(git: Git, config: Config, merge: Merge): Promise<string> {
  return (merge.title ?? (await mergeTitle(git, merge))) + (await shortLog(git, config, merge));
}
