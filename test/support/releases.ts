// A project whose line 1.x has had releases, for the next one to follow.
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { perform, snapshot } from './core';
import { Repo } from './repo';

export const TODAY = new Date().toLocaleDateString('sv');

export function withPolicy(repo, flow = 'backport') {
  const policy = JSON.stringify({ flow, branches: ['1.x', 'main'] });
  return repo.write({ '.git/info/exclude': '.branchwise.json\n', '.branchwise.json': policy });
}

/** `filesAt` gives the files that hold a version. On 1.x, with one fix since the last of `versions`. */
export function released(
  filesAt,
  { versions = ['1.0.0', '1.0.1', '1.0.2'], tag = [] as string[], flow = 'backport' } = {},
) {
  const repo = Repo.init('1.x');
  for (const version of versions) {
    repo.commit(`Fix something before the next one`);
    repo.commit(`Release ${version}`, filesAt(version));
    repo.git('tag', ...tag.map((word) => word.replace('VERSION', version)), `v${version}`);
  }
  repo.commitOn(`main:v${versions[0]}`, 'Add something');
  repo.commit('Fix the total (#7)');
  return withPolicy(repo, flow);
}

export const plain = (version) => ({ VERSION: `${version}\n` });

export const releasing =
  (options = {}) =>
  (known) =>
    planMaintenanceRelease(known, { branch: '1.x', tag: 'v1.0.3', ...options });

export const release = (repo, options?, runOptions?) => perform(repo, releasing(options), runOptions);

/** The files that the version commit would change. */
export async function plannedFiles(repo, options?) {
  const { release: planned } = await releasing(options)(await snapshot(repo));
  return Object.fromEntries(
    Object.entries(planned.versionCommit?.files ?? {}).map(([path, oid]) => [path, repo.show(oid)]),
  );
}

/** Moves on to -SNAPSHOT after each release, and merges that upwards. On 1.x. */
export const withSnapshots = () =>
  Repo.from('snapshots', () => {
    const repo = Repo.init('1.x');
    const set = (message, version) =>
      repo.commit(message, { 'gradle.properties': `version=${version}\nlibrary=2.0\n` });
    set('Start', '1.0.1-SNAPSHOT');
    repo.branch('main').on('main');
    set('Start 2.0', '2.0.0-SNAPSHOT');
    for (const patch of [1, 2]) {
      repo.on('1.x').commit('Fix something');
      repo.git('tag', `v1.0.${patch}`, set(`Release 1.0.${patch}`, `1.0.${patch}`));
      set(`Next development version (1.0.${patch + 1}-SNAPSHOT)`, `1.0.${patch + 1}-SNAPSHOT`);
      repo.on('main').git('merge', '-q', '-Xours', '--no-edit', '1.x');
    }
    repo.on('1.x').commit('Fix the total');
    return withPolicy(repo, 'merge-up');
  });

/** Backports, and has merged each release back into main, which keeps its own version. On 1.x. */
export function mergingBack() {
  const repo = released(plain);
  repo.on('main').commit('Start 2.0', plain('2.0.0-dev'));
  repo.git('merge', '-q', '-Xours', '--no-edit', 'v1.0.2');
  return repo.on('1.x');
}

/** Gives the repository a server that has all its refs. */
export function serve(repo) {
  const origin = repo.clone('--bare');
  repo.git('remote', 'add', 'origin', origin.path);
  repo.git('fetch', '-q');
  for (const branch of ['1.x', 'main']) repo.git('branch', '-q', '-u', `origin/${branch}`, branch);
  return origin;
}
