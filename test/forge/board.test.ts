// The board with the labels, milestones and requests of a real Gitea.
import assert from 'node:assert/strict';
import { HostedProject, needsGitea, patiently } from '../support/gitea';
import { closeServers, throughRelay } from '../support/relay';

async function boardOf(cli) {
  const { changes, forgeProblem } = (await cli(['backports', '--json'])).json('BackportsJson');
  const row = (commit) => changes.find((change) => change.commit === commit);
  const states = (commit) => ['2.x', '1.x'].map((branch) => row(commit).details[branch].state).join(' ');
  return { changes, forgeProblem, row, states, cell: (commit, branch = '2.x') => row(commit).details[branch] };
}

describe('the board, with a connection', () => {
  before(needsGitea);
  afterEach(closeServers);

  it('lets labels and milestones outrank its guess, and the policy outrank those', async () => {
    const project = await HostedProject.create();
    const cli = (args) => project.cli(args);
    const labelled = await project.landed('Add scaling', 5, 'needs backport to 2.0');
    const declined = await project.landed('Fix a crash on empty input', 10, 'no-backport');
    const planned = await project.landed('Add colours', 15);
    const plain = await project.landed('Fix the total of an empty cart', 20);
    const { id: milestone } = await project.api('POST', 'milestones', { title: '1.0.1' });
    await project.api('PATCH', `pulls/${planned.number}`, { milestone, title: 'Add colours, as it was renamed' });
    const number = await project.ask(
      'Add two things',
      [
        ['Add one', 25],
        ['Add another', 30],
      ],
      { labels: ['backport/1.x'] },
    );
    const neighbour = project.edit('Add a third', 35);
    project.repo.git('push', '-q');
    const last = await project.land(number, 'rebase');

    const { states, cell, row, changes } = await boardOf(cli);
    assert.deepEqual(
      [
        labelled.commit,
        declined.commit,
        planned.commit,
        plain.commit,
        last,
        project.repo.oid(`${last}^`),
        neighbour,
      ].map(states),
      [
        'needed unlikely',
        'declined declined',
        'unlikely needed',
        'needed needed',
        'unlikely needed',
        'unlikely needed',
        'unlikely unlikely',
      ],
    );
    assert.deepEqual(cell(labelled.commit), {
      state: 'needed',
      flag: 'declared',
      why: '#1 has the label “needs backport to 2.0”.',
    });
    assert.equal(cell(planned.commit, '1.x').why, '#3 is in the milestone “1.0.1”.');
    assert.deepEqual(
      [row(planned.commit).subject, row(last).request, row(last).requestAuthor],
      ['Add colours, as it was renamed', 5, 'dev'],
    );
    assert.ok(changes.slice(0, 5).every(({ branches }) => Object.values(branches).includes('needed')));

    await project.label(plain.number, 'backport-to-2.x');
    await cli(['backports', '--decline', labelled.commit, '--share']);
    const later = await boardOf(cli);
    assert.deepEqual([plain.commit, labelled.commit].map(later.states), ['needed unlikely', 'declined declined']);
    const without = await boardOf((args) => project.cli(args, { env: { BRANCHWISE_TOKEN: '' } }));
    assert.deepEqual([declined.commit, planned.commit].map(without.states), ['needed needed', 'unlikely unlikely']);
  });

  it('shows a backport’s request as open, failing, draft, closed and merged', async () => {
    const project = await HostedProject.create();
    const { id, commit } = await project.landed('Add scaling', 5, 'backport 2.x');
    await project.cli(['pick-down', id, '--labelled', '--pull-request', '--open', '--yes']);
    const shows = (expected) =>
      patiently(async () => {
        const { state, request } = (await boardOf((args) => project.cli(args))).cell(commit);
        assert.equal(`${state}, #${request.number} ${request.state}`, expected);
      });
    await shows('pushed, #2 open');
    const [{ head, title }] = await project.requests('2.x');
    await project.api('POST', `statuses/${head.sha}`, { state: 'failure', context: 'tests' });
    await shows('pushed, #2 failing');
    await project.api('PATCH', 'pulls/2', { title: `WIP: ${title}` });
    await shows('pushed, #2 draft');
    await project.api('PATCH', 'pulls/2', { title, state: 'closed' });
    await shows('needed, #2 closed');
    await project.api('PATCH', 'pulls/2', { state: 'open' });
    await patiently(() => project.api('POST', 'pulls/2/merge', { Do: 'squash' }));
    await shows('pushed, #2 merged');
    project.repo.git('fetch', '-q');
    await shows('there, #2 merged');
  });

  it('takes a call for each page at first, one afterwards, and shows what it knew when the server is gone', async () => {
    const project = await HostedProject.create();
    const { commit } = await project.landed('Add scaling', 5, 'backport 2.x');
    const { repo } = project;
    const heads = Array.from({ length: 52 }, (_, i) => `other-${i}`);
    const tip = repo.commitOn('other:main', 'Add something');
    repo.git('push', '-q', 'origin', ...heads.map((head) => `${tip}:refs/heads/${head}`));
    for (const head of heads) await patiently(() => project.api('POST', 'pulls', { title: head, head, base: 'main' }));
    const { relay, cli } = await throughRelay(project);
    assert.equal((await boardOf(cli)).states(commit), 'needed unlikely');
    assert.equal(relay.calls.splice(0).length, 2);
    // Gitea goes on looking at new requests for a while, which changes the first page.
    await patiently(async () => {
      relay.calls.length = 0;
      assert.equal((await boardOf(cli)).states(commit), 'needed unlikely');
      assert.match(relay.calls.join('\n'), /^GET \S+ 304$/);
    });
    closeServers();
    const { states, forgeProblem } = await boardOf(cli);
    assert.equal(states(commit), 'needed unlikely');
    assert.match(forgeProblem, /cannot be reached: .*ECONNREFUSED.* Requests are shown as last read, /);
  });
});
