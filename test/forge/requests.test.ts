// Finds, opens and updates pull requests on a real Gitea.
import assert from 'node:assert/strict';
import { connect } from '../../src/forge/connect';
import { forgeOf } from '../../src/operations/pullRequests/forge';
import { planTopicRequest } from '../../src/operations/pullRequests/mergeTopic';
import { runner, snapshot } from '../support/core';
import { HostedProject, needsGitea, patiently, signIn } from '../support/gitea';
import { closeServers, throughRelay } from '../support/relay';

const OPEN = ['--pull-request', '--open', '--yes'];
const subjects = (repo, range) => repo.git('log', '--reverse', '--format=%s', range).split('\n');
const labelsOf = ({ labels }) => labels.map(({ name }) => name);

describe('a request’s number, with a connection', () => {
  before(needsGitea);

  it('gives the commits of a rebased request without their neighbours, and one request under its title', async () => {
    const project = await HostedProject.create();
    const { repo } = project;
    const number = await project.ask(
      'Repair two values',
      [
        ['Fix five', 5],
        ['Fix typo', 15],
      ],
      { labels: ['bug'] },
    );
    project.edit('Fix typo', 30);
    repo.git('push', '-q');
    await project.land(number, 'rebase');
    const picked = await project.cli(['pick-down', `#${number}`, '--to=1.x', '--yes']);
    assert.deepEqual(subjects(repo, 'v1.0.0..1.x'), ['Fix five', 'Fix typo'], picked.out + picked.err);
    assert.doesNotMatch(repo.show('1.x:app.js'), /fixed 30/);

    await project.cli(['pick-down', `${project.page}/pulls/${number}`, '--to=2.x', '--request-per-change', ...OPEN]);
    const [request, ...others] = await project.requests('2.x');
    assert.deepEqual([request.title, labelsOf(request), others], ['Repair two values (backport to 2.x)', ['bug'], []]);
    assert.match(request.body, new RegExp(`^Backport of #${number} \\(\\w{7}\\) by \`dev\` to 2\\.x\\.`));
  });

  it('says why a request has no commits here', async () => {
    const project = await HostedProject.create();
    const stale = project.clone();
    const number = await project.ask('Fix five', [['Fix five', 5]]);
    const pick = async (id = `#${number}`) =>
      (await project.cli(['pick-down', id, '--to=2.x', '--yes'], { repo: stale })).err;
    assert.match(await pick(), /#1 is still open, and has not been merged/);
    await project.land(number, 'rebase');
    assert.match(await pick(), /#1 was merged into main as \w{7}, which this clone lacks\. Fetch it first/);
    assert.match(await pick('#99'), /No commit here says that it came from pull request #99/);
  });
});

describe('opening a backport’s request', () => {
  before(needsGitea);
  afterEach(closeServers);

  it('shows the text first, opens it once with the original’s labels, and follows a new title until a person edits it', async () => {
    const project = await HostedProject.create();
    const number = await project.ask('Repair five', [['Fix five', 5]], {
      labels: ['bug', 'backport 2.x', 'backported'],
    });
    await project.land(number, 'merge');
    const pick = (...flags) =>
      project.cli(['pick-down', '#1', '--to=2.x', ...OPEN, ...flags], { repo: project.clone() });
    const preview = await pick('--dry-run');
    assert.match(preview.out, /Repair five \(backport to 2\.x\)\n\n +Backport of #1 .*\n\n +Labels: bug\n/);
    assert.deepEqual(await project.requests('2.x'), []);

    const { status, requests } = (await pick('--json')).json('RunJson');
    assert.deepEqual(
      [status, requests[0].number, requests[0].update, requests[0].url],
      ['done', 2, false, `${project.page}/pulls/2`],
    );
    const again = await pick();
    assert.match(again.out, /The pull request #2 into 2\.x is open:\nhttp/);
    assert.doesNotMatch(again.out, /Push |Update the pull request/);

    await project.api('PATCH', 'pulls/1', { title: 'Mend the fifth value' });
    await pick();
    const summary = async () =>
      (await project.requests('2.x')).map((each) => [each.number, each.title, labelsOf(each)]);
    assert.deepEqual(await summary(), [[2, 'Mend the fifth value (backport to 2.x)', ['bug']]]);
    await project.api('PATCH', 'pulls/2', { title: 'In my own words' });
    await project.api('DELETE', 'issues/2/labels');
    await pick();
    assert.deepEqual(await summary(), [[2, 'In my own words', []]]);
  });

  it('adds a further change to the open request, and never lets its text name less', async () => {
    const project = await HostedProject.create();
    const [first, second] = [await project.landed('Fix five', 5), await project.landed('Fix ten', 10)];
    for (const ids of [[first.id], [first.id, second.id], [first.id]])
      await project.cli(['pick-down', ...ids, '--to=2.x', ...OPEN]);
    const [request, ...others] = await project.requests('2.x');
    assert.deepEqual([request.title, others], ['Fix five; Fix ten (backport to 2.x)', []]);
    assert.equal(project.repo.git('rev-list', '--count', `2.x..origin/${request.head.ref}`), '2');
  });

  it('leaves alone one that a person has changed, closed or opened under another name', async () => {
    const project = await HostedProject.create();
    const { id } = await project.landed('Fix five', 5);
    const job = (branch, ...flags) =>
      project.cli(['pick-down', id, `--to=${branch}`, ...OPEN, ...flags], { repo: project.clone() });
    await job('2.x');
    const [{ number, head }] = await project.requests('2.x');
    const person = project.clone();
    person.git('switch', '-qc', 'anew', 'origin/2.x');
    const theirs = project.edit('Something else entirely', 6, 'other', person);
    person.git('push', '-qf', 'origin', `anew:${head.ref}`);
    assert.match((await job('2.x')).out, /#2, is open, and somebody has changed it, so it is left alone/);
    assert.match(person.git('ls-remote', 'origin', 'refs/heads/backport/*'), new RegExp(`^${theirs}\t\\S+$`));

    await project.api('PATCH', `pulls/${number}`, { state: 'closed' });
    person.git('push', '-q', 'origin', `:${head.ref}`);
    const refused = await job('2.x');
    assert.match(refused.out, /#2, was closed without being merged, so it is left alone/);
    assert.deepEqual([refused.code, person.git('ls-remote', 'origin', 'refs/heads/backport/*')], [0, '']);
    await job('2.x', '--anyway');
    assert.equal((await project.requests('2.x')).length, 1);

    const byHand = await project.ask(`[1.x] Fix five (${id})`, [['Fix it here', 5]], { base: '1.x' });
    assert.match((await job('1.x')).out, new RegExp(`#${byHand}, is open already, so it is left alone`));
    assert.equal((await project.requests('1.x')).length, 1);
  });

  it('opens a new one after Undo has closed the first', async () => {
    const project = await HostedProject.create();
    const { id } = await project.landed('Fix five', 5);
    await project.cli(['pick-down', id, '--to=2.x', ...OPEN]);
    assert.equal((await project.cli(['undo', '--yes'])).code, 0);
    await patiently(async () => assert.deepEqual(await project.requests('2.x'), []));
    assert.match((await project.cli(['pick-down', id, '--to=2.x', ...OPEN])).out, /#3 into 2\.x has been opened/);
  });

  it('falls back to the address with a token that may only read, and opens it on the next run', async () => {
    const project = await HostedProject.create();
    const { id } = await project.landed('Fix five', 5);
    const env = { BRANCHWISE_TOKEN: await project.gitea.tokenOf('dev', ['read:repository', 'read:issue']) };
    const args = ['pick-down', id, '--to=2.x', ...OPEN];
    const first = await project.cli(args, { env });
    assert.match(
      first.out,
      /Done in part: .* was not opened: .* BRANCHWISE_TOKEN only read.*\n.*:\nhttp.*\/compare\/2\.x\.\.\.backport/,
    );
    const { status, error } = (await project.cli([...args, '--json'], { env })).json('RunJson');
    assert.deepEqual([first.code, status, error.code], [2, 'done-in-part', 'forge-failed']);
    const second = await project.cli(args);
    assert.deepEqual([second.code, (await project.requests('2.x')).length], [0, 1]);
  });

  it('opens no twin when the answer was lost, or when it cannot see what is open', async () => {
    const project = await HostedProject.create();
    const { id } = await project.landed('Fix five', 5, 'bug');
    const { relay, cli } = await throughRelay(project);
    const args = ['pick-down', id, '--to=2.x', ...OPEN];
    relay.interfere = ({ path }) => path.includes('/pulls?') && [502];
    assert.match((await cli(args)).out, /was not opened: .* status 502/);
    assert.deepEqual(await project.requests('2.x'), []);
    relay.interfere = ({ path }) => path.endsWith('/labels') && [502];
    assert.match((await cli(args)).out, /#2 did not get the labels of its original/);
    relay.interfere = undefined;
    await cli(args);
    assert.deepEqual((await project.requests('2.x')).map(labelsOf), [['bug']]);
  });

  it('waits through a conflict, says how it was settled, and keeps that in a later update', async () => {
    const project = await HostedProject.create((each) => {
      each.repo.on('1.x');
      each.edit('Another way', 5, 'other');
      each.repo.on('main');
    });
    const { id } = await project.landed('Fix five', 5);
    const { repo } = project;
    const args = ['pick-down', id, '--to=1.x', ...OPEN];
    assert.equal((await project.cli(args)).code, 1);
    repo.stage({ 'app.js': repo.show('1.x:app.js').replace('other 5', 'both 5') });
    assert.match((await project.cli(['continue'])).out, /#2 into 1\.x has been opened/);
    await project.api('PATCH', 'pulls/1', { title: 'Mend five' });
    await project.cli(args, { repo: project.clone() });
    const [{ title, body }] = await project.requests('1.x');
    assert.equal(title, 'Mend five (backport to 1.x)');
    assert.match(body, /These files conflicted:\n- `app\.js`: resolved by hand/);
  });
});

describe('other requests on the forge', () => {
  before(needsGitea);

  it('keeps one for a merge upwards, and asks again after a refusal only when there is more', async () => {
    const project = await HostedProject.create((each) =>
      each.repo.commit('Merge upwards', { '.branchwise.json': '{"flow": "merge-up", "branches": ["2.x", "main"]}' }),
    );
    const { repo } = project;
    const fix = (subject, line) => {
      project.edit(subject, line, 'fixed', repo.on('2.x'));
      repo.on('main').git('push', '-q', 'origin', '2.x');
    };
    const mergeUp = async () => (await project.cli(['merge-up', ...OPEN], { repo: project.clone() })).out;
    fix('Fix five', 5);
    assert.match(await mergeUp(), /#1 into main has been opened/);
    fix('Fix ten', 10);
    assert.match(await mergeUp(), /Update the pull request #1/);
    const [{ body, head }, ...others] = await project.requests('main');
    assert.match(body, /- Fix ten\n- Fix five/);
    assert.deepEqual(others, []);
    await project.api('PATCH', 'pulls/1', { state: 'closed' });
    repo.git('push', '-q', 'origin', `:${head.ref}`);
    assert.match(await mergeUp(), /#1, was closed without being merged/);
    fix('Fix twenty', 20);
    assert.match(await mergeUp(), /#2 into main has been opened/);
  });

  it('offers a reader the fork, and opens the request from there', async () => {
    const project = await HostedProject.create();
    const { gitea, name } = project;
    const { id } = await project.landed('Fix five', 5, 'bug');
    const reader = await gitea.newUser();
    await project.api('PUT', `collaborators/${reader.name}`, { permission: 'read' });
    const repo = signIn(project.clone(), reader.token);
    const cli = (...args) => project.cli(args, { repo, env: { BRANCHWISE_TOKEN: reader.token } });
    const refused = await cli('pick-down', id, '--to=2.x', ...OPEN);
    assert.ok(
      refused.err.includes(`You may not push to origin. Fork the project at ${project.page}/fork and`),
      refused.err,
    );
    assert.doesNotMatch(refused.err, /by pull request\./);

    await project.api('POST', 'forks', {}, reader.token);
    repo.git('remote', 'add', 'fork', `${gitea.url}/${reader.name}/${name}.git`);
    const done = await cli('continue');
    assert.match(done.out, /#2 did not get the labels[^]*#2 into 2\.x has been opened/);
    assert.equal(done.code, 0);
    assert.match((await cli('pick-down', id, '--to=2.x', ...OPEN)).out, /#2 into 2\.x is open/);

    repo.commitOn('idea:origin/main', 'Add an idea');
    const forge = { tokenFor: async () => ({ site: gitea.url, value: reader.token, source: 'the test' }) };
    for (const isUpdate of [false, true]) {
      const known = await snapshot(repo);
      const connector = await connect(known.repository, await forgeOf(known), forge);
      const plan = await planTopicRequest({ ...known, connector, opensRequests: true }, 'idea', 'main');
      const { requests } = (await (await runner(repo)).start(plan, { forge })).plan;
      assert.deepEqual([requests[0].id, requests[0].isUpdate], ['#3', isUpdate]);
      repo.commitOn('idea', 'Answer the review');
    }
    const all = await project.api('GET', 'pulls?state=open');
    assert.deepEqual(
      all.map(({ head, title }) => [head.repo.owner.login, title]),
      [
        [reader.name, 'Add an idea'],
        [reader.name, 'Fix five (backport to 2.x)'],
      ],
    );
  });
});
