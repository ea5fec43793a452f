// Makes the steps that need no trial run.
import type { Oid } from '../../git/git';
import { HEADS, isOid, shortOid, shortRef, TAGS } from '../../git/refs';
import { pushArguments, type PushUpdate } from '../../git/remote';
import {
  localBranchOf,
  type FilesStep,
  type PullRequest,
  type PushStep,
  type RefStep,
  type RequestBranch,
  type RequestStep,
  type RunStep,
  type SwitchStep,
  type TrackStep,
  type Upstream,
} from './plan';

export const nameOf = (rev: string): string => (isOid(rev) ? shortOid(rev) : shortRef(rev));

export function refStep(sentence: string, ref: string, to: string | null, more: Partial<RefStep> = {}): RefStep {
  // A name that starts with a dash is spelt out, so that it is never read as an option.
  const friendly = !shortRef(ref).startsWith('-') && (ref.startsWith(HEADS) ? 'branch' : ref.startsWith(TAGS) && 'tag');
  const remove = friendly ? [friendly, friendly === 'tag' ? '-d' : '-D', shortRef(ref)] : ['update-ref', '-d', ref];
  return { kind: 'ref', sentence, ref, to, commands: [to ? ['update-ref', ref, to] : remove], ...more };
}

/** `to` is a full branch name, or a commit id to detach at. */
export function switchCommand(to: string): string[] {
  if (isOid(to)) return ['switch', '--detach', to];
  const name = shortRef(to);
  return name.startsWith('-') ? ['switch', '--no-guess', '--', name] : ['switch', name];
}

export function switchStep(worktree: string, to: string): SwitchStep {
  return { kind: 'switch', sentence: `Switch to ${nameOf(to)}`, worktree, to, commands: [switchCommand(to)] };
}

export function filesStep(
  sentence: string,
  worktree: string,
  from: Oid,
  to: Oid,
  more: Partial<FilesStep> = {},
): FilesStep {
  return {
    kind: 'files',
    sentence,
    worktree,
    from,
    to,
    commands: [['read-tree', '-m', more.indexOnly ? '-i' : '-u', from, to]],
    ...more,
  };
}

export function runStep(sentence: string, args: string[], more: Partial<RunStep> = {}): RunStep {
  return { kind: 'run', sentence, args, commands: [args], ...more };
}

export function pushStep(sentence: string, remote: string, updates: PushUpdate[], reversible = false): PushStep {
  return { kind: 'push', sentence, remote, updates, reversible, commands: [pushArguments(remote, updates)] };
}

export interface ServerPlace {
  remote: string;
  name: string;
  /** The tip that the server has there. */
  lease: Oid | null;
}

export function requestPushStep(request: RequestBranch, { remote, name, lease }: ServerPlace): PushStep {
  const { branch } = request;
  const sentence = `Push ${branch} to ${remote}${name === branch ? '' : `, as ${name}`}`;
  return { ...pushStep(sentence, remote, [{ ref: HEADS + name, to: HEADS + branch, lease }], true), request };
}

export function requestStep(request: PullRequest): RequestStep {
  const { id, base } = request;
  const name = localBranchOf(request);
  const sentence = id ? `Update the pull request ${id}` : `Open a pull request from ${name} into ${base}`;
  return { kind: 'request', sentence, name, commands: [] };
}

export function trackStep(name: string, upstream: Upstream | null): TrackStep {
  const followed = upstream && `${upstream.remote === '.' ? '' : `${upstream.remote}/`}${shortRef(upstream.merge)}`;
  const option = followed ? `--set-upstream-to=${followed}` : '--unset-upstream';
  const sentence = `Let ${name} follow ${followed ?? 'no other branch'}`;
  return { kind: 'track', sentence, name, upstream, commands: [['branch', option, '--', name]] };
}
