// A project on a server that refuses pushes to its integration branches, and clones of it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repo } from './repo';

const REFUSE =
  '#!/bin/sh\ncase $1 in refs/heads/*/*|refs/heads/*-*|refs/for/*) ;; *) echo protected >&2; exit 1;; esac\n';

/** Takes only branches with a slash or a dash in their name. */
export function server(project) {
  const bare = project.clone('--bare');
  mkdirSync(join(bare.path, 'hooks'), { recursive: true });
  writeFileSync(join(bare.path, 'hooks/update'), REFUSE, { mode: 0o755 });
  return bare;
}

/** The remote has the address, and git finds the folder behind it. */
export function addRemote(repo, name, address, bare) {
  repo.attempt('remote', 'remove', name);
  repo.git('remote', 'add', name, address);
  repo.git('config', `url.${bare.path}.insteadOf`, address);
  repo.git('fetch', '-q', name);
}

export function teamClone(project = Repo.classic(), address = 'https://github.com/acme/shop.git') {
  const upstream = server(project);
  const repo = upstream.clone();
  repo.clock = project.clock + 3600;
  addRemote(repo, 'origin', address, upstream);
  repo.git('branch', '-q', '-u', `origin/${repo.current}`);
  return { repo, upstream };
}

export function forkClone(project = Repo.classic(), name = 'acme/shop') {
  const [upstream, fork] = [server(project), project.clone('--bare')];
  writeFileSync(join(upstream.path, 'hooks/update'), '#!/bin/sh\nexit 1\n');
  const repo = fork.clone();
  repo.clock = project.clock + 3600;
  addRemote(repo, 'origin', `git@github.com:dev/${name.split('/')[1]}.git`, fork);
  addRemote(repo, 'upstream', `https://github.com/${name}.git`, upstream);
  repo.git('branch', '-q', '-u', `upstream/${repo.current}`);
  return { repo, upstream, fork };
}

export const branchesOf = (repo) => repo.git('for-each-ref', '--format=%(refname:short) %(objectname)', 'refs/heads');

export const branchNames = (repo) => repo.git('for-each-ref', '--format=%(refname:short)', 'refs/heads').split('\n');

/** Works on a branch of the server in a clone of its own, and passes by the server's hooks. Returns the new tip. */
export function asColleague(bare, branch, work) {
  const other = bare.clone('--branch', branch);
  other.git('config', 'user.name', 'Colleague');
  work(other);
  bare.git('fetch', '-q', other.path, `+${branch}:${branch}`);
  return bare.oid(branch);
}

export const pushAsColleague = (bare, branch, message, files?) =>
  asColleague(bare, branch, (other) => other.commit(message, files));

/** As a forge's "Squash and merge" would, with the branch on `from`. */
export const squashOnServer = (bare, head, base, from = bare) =>
  asColleague(bare, base, (other) => {
    other.git('pull', '-q', '--squash', '--no-rebase', from.path, head);
    other.git('commit', '-qm', 'Squashed (#7)');
  });

/** A clone whose server takes every push. It has all three branches, and is on master. */
export function maintainerClone(project = Repo.classic()) {
  const origin = project.clone('--bare');
  const repo = origin.clone();
  repo.clock = project.clock + 3600;
  for (const name of ['maint', 'next']) repo.git('branch', '-q', '--track', name, `origin/${name}`);
  return { repo, origin };
}
