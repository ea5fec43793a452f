// The tools that only look.
import { pick } from 'es-toolkit/object';
import { diffOfBlobs } from '../../git/diff';
import { badInput } from '../../git/errors';
import { messageOf, readCommit } from '../../git/log';
import { readNamedCommit } from '../../git/revisions';
import { backportsJson } from '../../json/backports';
import { checkJson } from '../../json/check';
import { stoppedInOperation, stoppedInOwn } from '../../json/conflicts';
import { statusJson } from '../../json/status';
import { readKnownRequests } from '../../operations/pullRequests/readKnown';
import { readBoard, requireBackportBranches, withDecisions } from '../../placement/backports/board';
import { judgeCommit, judgePending } from '../../placement/check';
import { withToolsNext } from './next';
import type { Tool } from './tool';

export const statusTool: Tool = {
  doing: 'Reading the branches',
  paged: ['topics'],
  async run({ repo }) {
    const json = await statusJson(await repo.fresh(), repo.runner.journal.open());
    const { integration, topics, operation } = json;
    return {
      ...json,
      integration: integration.filter(({ retired }) => !retired),
      topics: topics.toSorted((a, b) => Number(b.local) - Number(a.local)),
      operation: operation && withToolsNext(operation),
    };
  },
};

export const checkTool: Tool = {
  doing: 'Judging where the change belongs',
  async run({ repo, input }) {
    const [snapshot, rev] = [await repo.fresh(), input.text('commit')];
    if (!rev) {
      const message = input.text('message') ?? '';
      return checkJson(snapshot, { message, ...(await judgePending(snapshot, message)) });
    }
    const commit = await readNamedCommit(repo.git, rev);
    return checkJson(snapshot, { commit, message: messageOf(commit), ...(await judgeCommit(snapshot, commit)) });
  },
};

export const backportsTool: Tool = {
  doing: 'Looking for needed backports',
  paged: ['changes'],
  async run({ repo, input, signal }) {
    const [snapshot, branch] = [await repo.fresh(), input.text('branch')];
    if (branch) requireBackportBranches(snapshot, [branch]);
    const read = await readBoard(snapshot, repo.git.with({ signal }));
    const { connector } = await repo.connected(snapshot);
    const known = connector && (await readKnownRequests(snapshot, connector, read));
    const json = backportsJson(withDecisions(read, snapshot, known));
    const branches = branch ? [branch] : json.branches;
    const changes = json.changes
      .filter((change) => input.flag('all') || branches.some((name) => change.branches[name] === 'needed'))
      .map((change) => ({
        ...change,
        branches: pick(change.branches, branches),
        details: pick(change.details, branches),
        missing: change.missing.filter((each) => branches.includes(each.branch)),
      }));
    return { ...json, branches, lastReleases: pick(json.lastReleases, branches), changes };
  },
};

export const conflictsTool: Tool = {
  doing: 'Reading the conflicts',
  paged: ['conflicts', 'originalChange', 'proposedChange'],
  async run({ repo, input }) {
    const entry = repo.runner.journal.open();
    const stopped = entry ? await stoppedInOperation(repo.repository, entry) : await stoppedInOwn(await repo.fresh());
    const { worktree, incoming, conflicts } = stopped;
    const message = incoming && messageOf(await readCommit(repo.git, incoming.commit));
    const about = { operation: entry?.id ?? null, worktree, incoming: incoming && { ...incoming, message } };
    const path = input.text('path');
    if (!path) return { ...about, conflicts };
    const conflict = conflicts.find((each) => each.path === path);
    if (!conflict) throw badInput(`${path} is not in conflict.`, 'Leave out "path" for the list.');
    const { stages, proposal, partial } = conflict;
    const proposed = (proposal ?? partial)?.files[path];
    return {
      ...about,
      conflict,
      originalChange: await diffOfBlobs(repo.git, stages[1]?.oid, stages[3]?.oid),
      proposedChange:
        proposed === undefined ? null : await diffOfBlobs(repo.git, stages[2]?.oid, proposed ?? undefined),
    };
  },
};
