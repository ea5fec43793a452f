// A merge driver may drop a change. The user's own work never meets one, and a preview says where one takes part.
import assert from 'node:assert/strict';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { findGraduates } from '../../src/operations/topics/deleteGraduated';
import { planMoveTopic, planUpdateTopic } from '../../src/operations/topics/moveTopic';
import { assertNoFile } from '../support/assertions';
import { cli, perform, snapshot, undo } from '../support/core';
import { lines, Repo } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });
const OVERWRITES = 'echo regenerated >%P; touch .git/driver-ran; cp %P %A';

/** Every branch gives app.js to the driver, and master has changed its first line. On master. */
function driven(command = 'true') {
  const repo = Repo.init();
  repo.commit('Start', { ...app({}), '.gitattributes': 'app.js merge=special\n' });
  repo.git('tag', 'v1.0');
  repo.branch('maint').commit('Rework', app({ 1: 'master' }));
  repo.git('config', 'merge.special.driver', command);
  return repo;
}

for (const [name, command] of [
  ['keeps our side', 'true'],
  ['takes their side', 'cp %B %A'],
]) {
  describe(`with a driver that ${name}`, () => {
    it('an uncommitted edit comes back on top of what has arrived', async () => {
      const repo = driven(command);
      repo.on('maint').git('merge', '-q', 'master');
      repo.commit('Fix five', app({ 1: 'master', 5: 'fixed' }));
      repo.on('master').stage(app({ 1: 'master', 10: 'staged' }));
      const before = repo.write(app({ 1: 'master', 10: 'staged', 15: 'unstaged' })).state();
      assert.equal(cli(repo, ['merge-up', '--yes', '--branches', 'maint,master']).code, 0);
      assert.equal(repo.show(':app.js'), lines({ 1: 'master', 5: 'fixed', 10: 'staged' }));
      assert.equal(repo.read('app.js'), lines({ 1: 'master', 5: 'fixed', 10: 'staged', 15: 'unstaged' }));
      await undo(repo);
      assert.deepEqual(repo.state(), before);
    });

    for (const hook of ['post-checkout', 'pre-commit']) {
      it(`a staged fix reaches the older branch as it is, beside a ${hook} hook`, async () => {
        const repo = driven(command).hook(hook, '');
        repo.stage(app({ 1: 'master', 10: 'fixed' }));
        await perform(repo, (s) => planCommitOnOlder(s, 'Fix ten', { branch: 'maint' }));
        assert.equal(repo.show('maint:app.js'), lines({ 10: 'fixed' }));
        assert.match(repo.read('app.js'), /^fixed$/m);
      });
    }

    it('a topic that was never merged does not look squashed', async () => {
      const repo = driven(command);
      repo.commitOn('topic:master', 'Work', app({ 1: 'master', 10: 'topic' }));
      repo.commit('Go on', app({ 1: 'master', 15: 'more' }));
      assert.equal(cli(repo, ['status', '--deep', '--json']).json().topics[0].landed, null);
      assert.deepEqual(await findGraduates(await snapshot(repo)), []);
    });
  });
}

describe('a driver that would drop a topic’s commit is overruled', () => {
  for (const command of ['true', 'echo keeping ours']) {
    it(`by Move Topic and Update Topic, when it is "${command}"`, async () => {
      const repo = driven(command);
      repo.commitOn('topic:master', 'Work', app({ 1: 'master', 10: 'topic' }));
      await perform(repo, (s) => planMoveTopic(s, 'topic', 'maint'));
      assert.equal(repo.show('topic:app.js'), lines({ 10: 'topic' }));
      await perform(repo, (s) => planUpdateTopic(s, 'topic', 'master'));
      assert.equal(repo.show('topic:app.js'), lines({ 1: 'master', 10: 'topic' }));
    });
  }
});

describe('a preview', () => {
  function withFix(command) {
    const repo = driven(command);
    repo.commitOn('maint', 'Fix five', { ...app({ 5: 'fixed' }), 'notes.txt': 'fixed\n' });
    return repo;
  }
  const driversIn = (repo) => cli(repo, ['merge-up', '--dry-run', '--json']).json().steps[0].drivers;

  it('says that it is unsure of a file whose driver it does not run', () => {
    const repo = withFix(OVERWRITES);
    assert.match(
      cli(repo, ['merge-up', '--dry-run']).out,
      /app\.js: may conflict, as a preview does not run the merge/,
    );
    assert.deepEqual(
      driversIn(repo).map(({ path, sure }) => [path, sure]),
      [['app.js', false]],
    );
    assertNoFile(repo, '.git/driver-ran');
    assert.equal(cli(repo, ['merge-up', '--yes']).code, 0);
    assert.equal(repo.show('master:app.js'), 'regenerated\n');
  });

  it('names the change that merge=ours leaves out, and so does the result', () => {
    const repo = withFix('true');
    assert.equal(driversIn(repo)[0].sure, true);
    const { out } = cli(repo, ['merge-up', '--yes']);
    assert.match(out, /app\.js: the merge driver “special” leaves this change out/);
    assert.match(out, /left out the changes to app\.js\.\nDone/);
  });

  it('does not call a pick that the driver empties already there', () => {
    const repo = driven();
    repo.commit('Fix ten', app({ 1: 'master', 10: 'fixed' }));
    const { out } = cli(repo, ['pick-down', 'master', '--to', 'maint', '--yes']);
    assert.match(out, /would change nothing on maint.*The merge driver “special” leaves app\.js as it is/);
    assert.doesNotMatch(out, /already there|Done/);
  });
});
