// The commits or patches that a rebase, a series of picks or `git am` is going through.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Git, Oid } from './git';
import { not } from './log';
import { mailField, readMails, type Mail } from './mail';
import { resolveRev } from './refs';
import { readResolved, readUnmerged, type Stages } from './staging';
import { readStateFile, type GitAction } from './state';
import { hasStagedChanges } from './status';
import { gitDirOf } from './worktrees';

/** What a copy of a commit, or the commit of a patch, is recognised by. */
export interface Authored {
  subject: string;
  /** The author's date, in seconds. */
  time: number;
}

export interface ReplayedSeries {
  /** The commit that it builds on. */
  start: Oid;
  count: number;
  /** Reading mails takes a process for each, so this is asked only when one is missing. */
  members: () => Promise<Authored[]>;
}

async function readAuthored(git: Git, revs: readonly string[], options: string[] = []): Promise<Authored[]> {
  if (!revs.length) return [];
  const args = ['rev-list', '--no-commit-header', '--no-merges', '--format=%at %s', ...options, '--stdin'];
  const lines = await git.lines(args, { input: `${revs.join('\n')}\n` });
  return lines.map((line) => ({ time: parseInt(line), subject: line.slice(line.indexOf(' ') + 1) }));
}

export const seriesOfCommits = (git: Git, start: Oid, commits: readonly string[]): ReplayedSeries => ({
  start,
  count: commits.length,
  members: () => readAuthored(git, commits, ['--no-walk=unsorted']),
});

/** A cover letter has no patch. */
export const authoredMails = (mails: Mail[]): Authored[] =>
  mails
    .filter(({ patch }) => patch.length)
    .map((mail) => ({ subject: mailField(mail, 'Subject'), time: Date.parse(mailField(mail, 'Date')) / 1000 }));

/** The subjects of the members that made no commit on the way to `tip`. */
export async function leftOutOf(git: Git, { start, count, members }: ReplayedSeries, tip: Oid): Promise<string[]> {
  const made = await readAuthored(git, [tip, not(start)]);
  if (made.length >= count) return [];
  let missing = await members();
  // A commit may have been reworded, or be the revert of a member.
  const tests = [
    (member: Authored, commit: Authored): boolean => commit.subject === member.subject,
    (member: Authored, commit: Authored): boolean => commit.subject.includes(member.subject),
    (member: Authored, commit: Authored): boolean => commit.time === member.time,
  ];
  for (const isSame of tests) {
    missing = missing.filter((member) => {
      const at = made.findIndex((commit) => isSame(member, commit));
      return at < 0 || !made.splice(at, 1).length;
    });
  }
  return missing.map(({ subject }) => subject);
}

const listedIn = (todo = ''): string[] =>
  [...todo.matchAll(/^(?:pick|p|reword|r|edit|e|revert) ([0-9a-f]{4,})\b/gm)].map(([, id = '']) => id);

/** The mails of `git am`, from the first or from the one that it has stopped at. */
export async function storedMails(gitDir: string, from = 1): Promise<Buffer[]> {
  const mails: Buffer[] = [];
  for (let number = from; number <= Number(readStateFile(gitDir, 'rebase-apply/last')); number++)
    mails.push(await readFile(join(gitDir, 'rebase-apply', String(number).padStart(4, '0'))));
  return mails;
}

/** Git forgets the picks that it has done with, so the first list that is seen is kept beside its own. */
async function wholeTodo(gitDir: string): Promise<string | undefined> {
  const [kept, todo] = ['branchwise-todo', 'todo'].map((name) => readStateFile(gitDir, `sequencer/${name}`));
  if (!kept && todo) await writeFile(join(gitDir, 'sequencer/branchwise-todo'), todo);
  return kept ?? todo;
}

/** It has to be read while git is stopped. Undefined for a merge. */
export async function seriesUnderWay(
  git: Git,
  action: GitAction,
  stoppedAt?: Oid,
): Promise<ReplayedSeries | undefined> {
  const gitDir = await gitDirOf(git);
  const read = (name: string): string | undefined => readStateFile(gitDir, name);
  if (action === 'merge') return undefined;
  const onto = read('rebase-merge/onto');
  if (onto)
    return seriesOfCommits(
      git,
      onto,
      listedIn(`${read('rebase-merge/done')}\n${read('rebase-merge/git-rebase-todo')}`),
    );
  if (action === 'am' || action === 'rebase') {
    const [start, mails] = [
      read('rebase-apply/onto') ?? (await resolveRev(git, 'ORIG_HEAD')),
      await storedMails(gitDir),
    ];
    const members = async (): Promise<Authored[]> => authoredMails(await readMails(git, mails));
    return start ? { start, count: mails.length, members } : undefined;
  }
  const [start, todo] = [read('sequencer/head') ?? (await resolveRev(git, 'HEAD')), await wholeTodo(gitDir)];
  return start ? seriesOfCommits(git, start, todo ? listedIn(todo) : [stoppedAt ?? []].flat()) : undefined;
}

export const stoppedPatch = (gitDir: string): Promise<Buffer | undefined> =>
  readFile(join(gitDir, 'rebase-apply/patch')).catch(() => undefined);

/** The conflicts that are marked as resolved. `git am` does not clear those of earlier patches, as other commands do. */
export async function resolvedAtStop(git: Git, gitDir: string): Promise<Map<string, Stages>> {
  const [resolved, patch] = [await readResolved(git), await stoppedPatch(gitDir)];
  if (!patch) return resolved;
  const blobs = [...patch.toString('latin1').matchAll(/^index ([0-9a-f]+)\.\.([0-9a-f]+)/gm)];
  const isOfPatch = ({ 1: base, 3: theirs }: Stages): boolean =>
    blobs.some(([, before = '', after = '']) => base?.oid.startsWith(before) || theirs?.oid.startsWith(after));
  // A rename has no such line.
  const own = [...resolved].filter(([path, stages]) => isOfPatch(stages) || patch.includes(`rename to ${path}\n`));
  // The name that only our side has given a file says nothing of the patch.
  const ourNames = own.length ? [...resolved].filter(([, stages]) => !stages[1] && !stages[3]) : [];
  return new Map([...own, ...ourNames]);
}

/** The subject of the patch that `git am` has stopped at, if it left no conflict and nothing is staged for it. */
export async function unappliedPatch(git: Git): Promise<string | undefined> {
  const gitDir = await gitDirOf(git);
  if (!(await stoppedPatch(gitDir))?.length || (await hasStagedChanges(git))) return undefined;
  if ((await readUnmerged(git)).size || (await resolvedAtStop(git, gitDir)).size) return undefined;
  return readStateFile(gitDir, 'rebase-apply/final-commit')?.split('\n')[0];
}
