import { lines, Repo } from './repo';

/** Three releases of maint were merged with that first line as the result. A fourth waits, with a fix further down. */
export function releasing(lastResolution = 'version 2.0') {
  const repo = Repo.classic();
  repo.commitOn('maint', 'Set the version', { 'app.js': lines({ 1: 'version 1.0' }) });
  repo.merge('maint');
  repo.commit('Start 2.0', { 'app.js': lines({ 1: 'version 2.0' }) });
  for (const patch of [1, 2, 3]) {
    repo.commitOn('maint', `Release 1.0.${patch}`, { 'app.js': lines({ 1: `version 1.0.${patch}` }) });
    repo.attempt('merge', 'maint');
    repo.commit("Merge branch 'maint'", { 'app.js': lines({ 1: patch === 3 ? lastResolution : 'version 2.0' }) });
  }
  repo.commitOn('maint', 'Fix, and release 1.0.4', { 'app.js': lines({ 1: 'version 1.0.4', 15: 'fixed' }) });
  return repo;
}

/** The policy puts `stable`, which has the release 6.0.0, below the 5.0 line. A fix waits on 5.0. On main. */
export function misordered() {
  const repo = Repo.init('main');
  repo.commit('Start', { 'app.js': lines() });
  repo.git('tag', 'v5.0.0');
  repo.commitOn('5.0:main', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
  repo.git('tag', 'v6.0.0', repo.commit('Rework everything'));
  repo.commitOn('stable:main', 'Fix the rework');
  repo.commit('Start on 7.0');
  const policy = { version: 1, flow: 'merge-up', branches: ['stable', '5.0', 'main'] };
  return repo.write({ '.git/info/exclude': '.branchwise.json\n', '.branchwise.json': JSON.stringify(policy) });
}
