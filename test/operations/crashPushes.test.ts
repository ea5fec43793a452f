// Plans that push, killed after each of their writes.
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { fetchFork, planSyncFork } from '../../src/operations/fork/sync';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMergeUpRequest } from '../../src/operations/pullRequests/mergeUp';
import { planCatchUp } from '../../src/operations/pushes/catchUp';
import { planPush } from '../../src/operations/pushes/push';
import { conflicting, perform, planFix, planPicks, runner, snapshot, waiting } from '../support/core';
import { survivesKills } from '../support/crash';
import { forkClone, maintainerClone, pushAsColleague, teamClone } from '../support/forks';
import { lines, Repo } from '../support/repo';

const FIX = { 'app.js': lines({ 5: 'fixed' }) };
const withServers = ({ repo, ...servers }) => Object.assign(repo, { servers: Object.values(servers) });

describe('a crash in a plan that pushes', () => {
  survivesKills(
    'a backport by pull request, whose name is taken after the preview',
    () => {
      const project = Repo.classic();
      project.commit('Fix five', FIX);
      return withServers(teamClone(project));
    },
    async (read, repo) => {
      const plan = await planPicks(read, [repo.oid('master')], ['maint'], { byRequest: true });
      repo.servers[0].git('branch', 'backport/maint/five', 'master');
      return plan;
    },
  );

  survivesKills(
    'a merge upwards by pull request',
    () => withServers(teamClone(waiting())),
    (read) => planMergeUpRequest(read),
  );

  survivesKills(
    'an edit that is added to an open request',
    async () => {
      const repo = withServers(forkClone());
      await perform(repo.stage(FIX), (s) => planCommitOnOlder(s, 'Fix five', { branch: 'maint', byRequest: true }));
      return repo.stage({ 'app.js': lines({ 15: 'too' }) });
    },
    (read) => planFix(read, { topic: 'fix/five', message: 'Fix fifteen too' }),
  );

  survivesKills(
    'a push of branches with a tag',
    () => {
      const repo = withServers(maintainerClone());
      repo.commit('Last touch');
      repo.branch('maint-1.1').git('tag', '-m', 'v1.1', 'v1.1');
      return repo;
    },
    (read) => planPush(read, ['refs/heads/master', 'refs/heads/maint-1.1', 'refs/tags/v1.1']),
  );

  survivesKills(
    'synchronising a fork and its local branch',
    () => {
      const { repo, upstream, fork } = forkClone();
      pushAsColleague(upstream, 'master', 'News');
      upstream.git('branch', 'fresh', 'master');
      return withServers({ repo, fork });
    },
    async (read, repo) => {
      const fetched = await fetchFork(read);
      return planSyncFork(await snapshot(repo), fetched, { withLocal: true });
    },
  );

  survivesKills(
    'redoing a resolved merge on a colleague’s commit',
    async () => {
      const { repo, origin } = maintainerClone(conflicting());
      await perform(repo, (s) => planMergeUp(s, { to: 'master' }));
      await (await runner(repo.stage({ 'app.js': lines({ 5: 'both' }) }))).resume();
      pushAsColleague(origin, 'master', 'Theirs');
      return repo.write({ 'notes.txt': 'mine\n' });
    },
    (read) => planCatchUp(read, ['refs/heads/master']),
  );
});
