import { listed } from '../util/words';
import { fitsCommandLine } from './commandLine';
import { withSettings, type Config, type Setting } from './config';
import { BranchwiseError, refusal } from './errors';
import { failure, printed, type Git, type Oid } from './git';
import { lendToken } from './lendToken';
import { shortRef, TAGS } from './refs';
import { pushedRepository } from './remoteAddress';
import { FATAL, type GitResult } from './simpleGit';

export interface PushUpdate {
  ref: string;
  /** Null deletes the ref. */
  to: Oid | null;
  /** Allows a rewind or deletion, but only from this value. Null demands that the ref is new. */
  lease?: Oid | null;
}

export function pushArguments(remote: string, updates: readonly PushUpdate[], atomic = updates.length > 1): string[] {
  const leases = updates.flatMap(({ ref, lease }) =>
    lease === undefined ? [] : `--force-with-lease=${ref}:${lease ?? ''}`,
  );
  const refspecs = updates.map(({ ref, to }) => `${to ?? ''}:${ref}`);
  return ['push', ...(atomic ? ['--atomic'] : []), '--no-follow-tags', ...leases, '--', remote, ...refspecs];
}

/** With these settings, git would push something other than the refs that it is given. */
function overrides(config: Config, remote: string): Setting[] {
  const onlySubmodules = config.get('push.recursesubmodules') === 'only';
  return [
    ...(onlySubmodules ? [['push.recurseSubmodules', 'check'] as const] : []),
    ...(config.isTrue(`remote.${remote}.mirror`) ? [[`remote.${remote}.mirror`, 'false'] as const] : []),
  ];
}

/** Returns whether the server took all the updates as one. It fails unless the server has answered. */
export async function push(
  git: Git,
  config: Config,
  remote: string,
  updates: readonly PushUpdate[],
  verify = true,
): Promise<boolean> {
  if (!fitsCommandLine(pushArguments(remote, updates)))
    throw refusal(`${updates.length} refs are too many for one push, so nothing was pushed.`, 'Push fewer at a time.');
  const flags = ['--porcelain', ...(verify ? [] : ['--no-verify'])];
  const exact = withSettings(await lendToken(git, pushedRepository(config, remote)), overrides(config, remote));
  const attempt = (atomic?: boolean): Promise<GitResult> =>
    exact.run(pushArguments(remote, updates, atomic).toSpliced(1, 0, ...flags), { plain: true, ok: 'any' });
  let result = await attempt();
  // The option's name survives translation.
  const unsupported = result.code === FATAL && result.stderr.includes('--atomic');
  if (unsupported && updates.some(({ ref }) => ref.startsWith(TAGS)))
    throw refusal(
      `${remote} cannot take the branches and the tag as one, so nothing was pushed.`,
      'Push the branches by themselves, and then the tag.',
    );
  if (unsupported) result = await attempt(false);
  if (result.code) throw denial(remote, result) ?? rejection(remote, result) ?? failure(['push'], result);
  if (!/^[ +*=-]\t/m.test(result.stdout.toString())) {
    const names = listed(updates.map(({ ref }) => shortRef(ref)));
    const hint = 'Look at what git printed, and at the remote’s settings.';
    throw new BranchwiseError('git-failed', `Git ended without pushing ${names} to ${remote}.`, hint, printed(result));
  }
  return !unsupported;
}

export function behindServer(remote: string, name: string, output = ''): BranchwiseError {
  const hint = 'Fetch them, and redo your unpushed commits on top. Forcing the push would erase their work.';
  return refusal(`${remote} has commits on ${name} that you do not have.`, hint, output).offering({
    action: 'catchUp',
    branch: name,
  });
}

function rejection(remote: string, result: GitResult): BranchwiseError | undefined {
  const rejected = [...result.stdout.toString().matchAll(/^!\t\S*:(\S+)\t(.*)$/gm)];
  // When one ref of an atomic push is refused, git lists the others too.
  const [, ref, why = ''] = rejected.find(([, , reason]) => !reason?.includes('atomic')) ?? rejected[0] ?? [];
  if (!ref) return undefined;
  const name = shortRef(ref);
  const refused = (message: string, hint: string): BranchwiseError => refusal(message, hint, printed(result));
  if (/fetch first|non-fast-forward/.test(why)) return behindServer(remote, name, printed(result));
  if (/stale info/.test(why))
    return refused(
      `${name} has changed on ${remote} since your last fetch.`,
      'Fetch, and look at what is new.',
    ).offering('fetch');
  if (/already exists/.test(why))
    return refused(
      `${remote} already has a different ${name}.`,
      'Undo the operation that made yours, and choose another name.',
    ).offering('undo');
  const hint = 'If the branch is protected, ask for the change by pull request.';
  return new BranchwiseError('push-refused', `${remote} refused ${name}: ${why}.`, hint, printed(result));
}

/** What servers say when the user may read a repository but not write to it. Git passes that on untranslated. */
const NO_ACCESS =
  /Permission to \S+ denied|not allowed to (push|upload)|write access|permission denied for writing|not authorized to write|error: 403\b/i;
/** They say much the same of one branch, to a user who may push others. */
const PROTECTED = /protected branch|branch \S+ is protected|repository rule violations/i;

export const deniesAccess = (stderr: string): boolean => NO_ACCESS.test(stderr) && !PROTECTED.test(stderr);

function denial(remote: string, result: GitResult): BranchwiseError | undefined {
  if (!deniesAccess(result.stderr)) return undefined;
  const hint = 'Add a fork of your own as a remote named fork, and ask for the change by pull request.';
  return new BranchwiseError('push-refused', `You may not push to ${remote}.`, hint, printed(result)).offering(
    'addRemote',
  );
}

/** Everything that a remote has under refs/heads and refs/tags right now. */
export async function listRemote(git: Git, remote: string): Promise<Map<string, Oid>> {
  const args = ['ls-remote', '--refs', '--heads', '--tags', '--', remote];
  const lines = await (await lendToken(git, remote)).lines(args, { plain: true });
  return new Map(lines.map((line) => line.split('\t').reverse() as [string, Oid]));
}

/** The same for the repository that a push to the remote reaches. */
export const listPushed = (git: Git, config: Config, remote: string): Promise<Map<string, Oid>> =>
  listRemote(git, pushedRepository(config, remote));

/** Gets the commits of one of that repository's refs, unless they are here. No ref changes. */
export async function downloadPushed(git: Git, config: Config, remote: string, ref: string, oid: Oid): Promise<void> {
  // In a partial clone, looking for the object would itself go to the network.
  const isHere = await git.with({ online: false }).run(['cat-file', '-e', oid], { ok: 'any' });
  const options = ['--no-tags', '--no-prune', '--refmap=', '--no-write-fetch-head'];
  if (isHere.code) await fetchFrom(git, pushedRepository(config, remote), [ref], options);
}

export async function fetchFrom(
  git: Git,
  remote: string,
  refspecs: string[] = [],
  options: string[] = [],
): Promise<void> {
  // A command line on Windows holds only some hundreds of refs.
  const args = ['fetch', '--quiet', '--no-recurse-submodules', ...options, ...(refspecs.length ? ['--stdin'] : [])];
  const input = refspecs.map((refspec) => `${refspec}\n`).join('');
  await (await lendToken(git, remote)).run([...args, '--', remote], { plain: true, input });
}

/** `git clone --depth` follows one branch only, and deepening it would bring no other. */
export function widenArguments(config: Config, remote: string): string[] | undefined {
  const [only, ...others] = config.all(`remote.${remote}.fetch`);
  return only && !others.length && !only.includes('*') ? ['remote', 'set-branches', '--', remote, '*'] : undefined;
}

export async function unshallow(git: Git, config: Config, remote: string): Promise<void> {
  const widen = widenArguments(config, remote);
  if (widen) await git.run(widen);
  await fetchFrom(git, remote, [], ['--unshallow']);
}

export function requestPull(git: Git, base: Oid, url: string, ref: string): Promise<string> {
  return git.text(['-c', 'color.ui=false', '-c', 'log.showSignature=false', 'request-pull', base, url, ref], {
    plain: true,
  });
}
