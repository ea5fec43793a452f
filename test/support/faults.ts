import { lines, Repo } from './repo';

/** A merge upwards conflicts, and a file stands where the folder for the user's edits belongs. No code expects that. */
export function withUnusableStore() {
  const repo = Repo.classic();
  repo.commit('Master’s way', { 'app.js': lines({ 5: 'master' }) });
  repo.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
  return repo.write({ 'notes.txt': 'mine\n', '.git/branchwise/saved': '' });
}
