// The message that `git merge` would write on a branch that is not checked out.
import type { Config } from './config';
import type { Git, Oid } from './git';
import { countCommits, not, readCommits } from './log';
import { standInCommit } from './objects';
import { HEADS, isOid, REMOTES, requireCommit, resolveRev } from './refs';

const USUAL_LOG_LENGTH = 20;

/** What `git merge` is given, and what that stands for. */
export interface NamedCommit {
  /** A branch or a commit id. */
  name: string;
  oid: Oid;
  /** The full name of the branch. */
  ref?: string;
}

export interface MergeToDescribe {
  source: NamedCommit;
  into: string;
  /** The tip of `into`. */
  tip: Oid;
  /** As for `-m`. */
  title?: string;
}

/** `name` must not start with a dash. */
export async function resolveNamed(git: Git, name: string): Promise<NamedCommit> {
  const [oid = '', ref] = await git.lines(['rev-parse', `${name}^{commit}`, '--symbolic-full-name', name], {
    ok: 'any',
  });
  return isOid(oid) ? { name, oid, ref } : { name, oid: await requireCommit(git, name) };
}

function describeSource({ name, ref }: NamedCommit): string {
  if (ref?.startsWith(HEADS)) return `branch '${name}'`;
  return ref?.startsWith(REMOTES) ? `remote-tracking branch '${name}'` : `commit '${name}'`;
}

/** For some branches git leaves out "into", by its version and merge.suppressDest. There it is asked. */
async function mergeTitle(git: Git, config: Config, { source, into }: MergeToDescribe): Promise<string> {
  const description = describeSource(source);
  const usual = `Merge ${description} into ${into}`;
  if (config.get('merge.suppressdest') === undefined && !['master', 'main'].includes(into)) return usual;
  try {
    // fmt-merge-msg is silent about a commit that HEAD contains, so it is shown a new one under the same name.
    const input = `${await standInCommit(git, source.oid, ['HEAD'])}\t\t${description}${source.ref ? ' of .' : ''}\n`;
    return await git.line(['fmt-merge-msg', '--no-log', `--into-name=${into}`], { input });
  } catch (error) {
    // On an orphan branch, HEAD has no commit.
    if (await resolveRev(git, 'HEAD')) throw error;
    return usual;
  }
}

/** For merge.log. fmt-merge-msg would list the commits that HEAD lacks, and HEAD is another branch. */
async function shortLog(
  git: Git,
  config: Config,
  { source: { name, oid: source }, tip }: MergeToDescribe,
): Promise<string> {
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

export async function mergeMessage(git: Git, config: Config, merge: MergeToDescribe): Promise<string> {
  return (merge.title ?? (await mergeTitle(git, config, merge))) + (await shortLog(git, config, merge));
}
