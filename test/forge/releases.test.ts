// A release on a real Gitea: what its labels and requests say is missing, a protected branch, and the draft.
import assert from 'node:assert/strict';
import { HostedProject, needsGitea, patiently } from '../support/gitea';

describe('a release, with a connection', () => {
  before(needsGitea);

  it('names what is missing, goes by pull request to a protected branch, and ends in a draft', async () => {
    const project = await HostedProject.create(({ repo }) => {
      repo.commitOn('2.x', 'Add the version', { VERSION: '2.0.0\n' });
      repo.git('tag', '-m', 'Shop 2.0.1', 'v2.0.1', repo.commitOn('2.x', 'Release 2.0.1', { VERSION: '2.0.1\n' }));
    });
    const merge = (number) => patiently(() => project.api('POST', `pulls/${number}/merge`, { Do: 'squash' }));
    const release = (...flags) =>
      project.cli(['release', '--branch', '2.x', '--pull-request', '--open', '--push', '--draft', ...flags]);
    await project.api('POST', 'branch_protections', { rule_name: '2.x' });
    await project.landed('Handle an empty cart', 5, 'backport 2.x');
    await project.landed('Add scaling', 10, 'backport 2.x');
    await project.cli(['pick-down', '#1', '--to', '2.x', '--pull-request', '--open', '--yes']);
    const { out } = await release('--version', '2.0.2');
    assert.match(out, /Not in the release: #2 “Add scaling”\. #2 has the label/);
    assert.match(out, /Not in the release: #1 “Handle an empty cart”\. Its backport #3 is open\. See http/);

    await merge(3);
    await release('--yes');
    await release('--yes');
    assert.deepEqual(
      (await project.requests('2.x')).map(({ number, title }) => [number, title]),
      [[4, 'Release 2.0.2']],
    );
    await merge(4);
    assert.match((await release('--yes')).out, /The draft is at http\S+\/releases/);
    // Gitea takes note of pushes in turn, and publishes a draft when it comes to its tag. This push comes after that.
    project.repo.git('push', '-q', 'origin', 'main:refs/tags/later');
    await patiently(async () =>
      assert.match(JSON.stringify(await project.api('GET', 'activities/feeds')), /tags\/later/),
    );
    const [{ tag_name: tag, draft, body }] = await project.api('GET', 'releases');
    assert.deepEqual([tag, draft, body], ['v2.0.2', true, '- Handle an empty cart (#1, dev)']);
    const { commit, message } = await project.api('GET', 'tags/v2.0.2');
    assert.deepEqual([commit.sha, message], [(await project.api('GET', 'pulls/4')).merge_commit_sha, 'Shop 2.0.2']);
  });
});
