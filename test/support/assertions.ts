// Assertions about a repository that say what is wrong.
import assert from 'node:assert/strict';

export function assertContains(repo, branch, commit) {
  assert.ok(repo.contains(branch, commit), `${branch} lacks ${commit}`);
}

export function assertLacks(repo, branch, commit) {
  assert.ok(!repo.contains(branch, commit), `${branch} contains ${commit}`);
}

export function assertFile(repo, path) {
  assert.ok(repo.has(path), `${path} is missing`);
}

export function assertNoFile(repo, path) {
  assert.ok(!repo.has(path), `${path} exists`);
}
