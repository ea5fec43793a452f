// Each parser reads what a real git printed for seeded random content.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { readAttribute } from '../../src/git/attributes';
import { readConfig } from '../../src/git/config';
import { changedFiles, patchIds, readPatch } from '../../src/git/diff';
import { blameLines, commitFromObject, readCommit } from '../../src/git/log';
import { mergeTree } from '../../src/git/mergeTree';
import { readObjects } from '../../src/git/objects';
import { readReflog } from '../../src/git/reflog';
import { listRefs, readRefs } from '../../src/git/refs';
import { listRemote, push } from '../../src/git/remote';
import { isTooOld } from '../../src/git/repository';
import { listIndex, readUnmerged } from '../../src/git/staging';
import { listWorktrees } from '../../src/git/worktrees';
import { readSeries } from '../../src/operations/patches/mails';
import { LIMITS } from '../../src/placement/change/change';
import { CommitGraph } from '../../src/workflow/graph/graph';
import { drawing, open } from '../support/core';
import { Repo, tempFolder } from '../support/repo';

const pieces = (...choices) =>
  fc.array(fc.constantFrom(...choices), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(''));
const awkwardPath = pieces('a', ' ', '"', '\\', '\t', '\n', 'é', '語', '-', '[', '*', ' b', ':', "'").map(
  (name) => `d/${name}`,
);
const awkwardText = pieces(
  'x',
  '\n',
  '\r\n',
  'diff --git a/x b/x\n',
  '@@ -1 +1 @@\n',
  '--- ',
  '+',
  '\\ No',
  'é',
  ' missing\n',
);
const refName = pieces('a', 'é', '$', '(', '"', '#', '<', '-', '@', "'", '|').map((part) => `t${part}`);
const check = (property) => fc.assert(property, { ...drawing(), endOnFailure: false });

describe('parsers of git output', () => {
  it('read patches, raw diffs and objects', () =>
    check(
      fc.asyncProperty(
        fc.uniqueArray(fc.tuple(awkwardPath, awkwardText), { selector: ([path]) => path, minLength: 1, maxLength: 5 }),
        async (entries) => {
          const repo = Repo.init();
          const from = repo.commit('Empty', {});
          const to = repo.commit('Files', Object.fromEntries(entries));
          const { git } = await open(repo);
          const patch = await readPatch(git, { from, to }, LIMITS);
          assert.deepEqual(
            Object.fromEntries(patch.map((file) => [file.path, file.hunks[0].map((line) => line.text).join('\n')])),
            Object.fromEntries(entries.map(([path, text]) => [path, text.replace(/\n$/, '')])),
          );
          assert.deepEqual(
            (await changedFiles(git, { from, to }, true)).map((file) => file.path).sort(),
            entries.map(([path]) => path).sort(),
          );
          const objects = await readObjects(
            git,
            entries.flatMap(([path]) => [`${from}:${path}`, `${to}:${path}`]),
          );
          assert.deepEqual(
            objects.map((object) => object?.content.toString()),
            entries.flatMap(([, text]) => [undefined, text]),
          );
        },
      ),
    ));

  it('read refs, commits, reflogs, the graph and the configuration', () =>
    check(
      fc.asyncProperty(refName, awkwardText, fc.constantFrom('sha1', 'sha256'), async (name, text, format) => {
        const repo = Repo.init(name, `--object-format=${format}`);
        const parent = repo.commit('Start');
        repo.git('commit', '--allow-empty', '--cleanup=verbatim', '-m', `${name}\n\nbody ${text}.\n`);
        repo.git('tag', '-a', '-m', 'tag', name);
        repo.git('config', `branch.${name}.description`, text);
        const oid = repo.oid('HEAD');
        const { git, ...folders } = await open(repo);
        const refs = await readRefs(git, folders);
        assert.deepEqual(
          [refs.head, [...refs.local], [...refs.tags]],
          [{ branch: name, oid }, [[name, oid]], [[name, oid]]],
        );
        const { subject, body, parents } = await readCommit(git, oid);
        assert.deepEqual([subject, body, parents], [name, `body ${text}.\n`, [parent]]);
        assert.deepEqual(commitFromObject((await readObjects(git, [oid]))[0]), await readCommit(git, oid));
        assert.equal((await readReflog(git, ['HEAD'], 1))[0].action, `commit: ${name}`);
        assert.equal((await readConfig(git)).get(`branch.${name}.description`), text);
        const graph = new CommitGraph();
        await graph.load(git, [oid]);
        assert.equal(graph.oid(graph.parent(graph.find(oid))), parent);
      }),
    ));

  it('read conflicts, the index, attributes, blame and patch ids', () =>
    check(
      fc.asyncProperty(fc.uniqueArray(awkwardPath, { minLength: 1, maxLength: 4 }), async (paths) => {
        const repo = Repo.init();
        const side = (text) => Object.fromEntries(paths.map((path) => [path, `${text}\n`]));
        repo.commit('Base', { ...side('base'), '.gitattributes': '* conflict-marker-size=9' });
        const [theirs, copy] = ['other:master', 'copy:master'].map((where) =>
          repo.commitOn(where, where, side('theirs')),
        );
        const ours = repo.commit('Ours', side('ours'));
        const { git } = await open(repo);
        const sorted = paths.toSorted();
        assert.deepEqual((await mergeTree(git, ours, theirs)).conflicts.sort(), sorted);
        assert.deepEqual(
          [await blameLines(git, ours, paths[0], [1]), await readAttribute(git, 'conflict-marker-size', paths[0])],
          [[ours], '9'],
        );
        const ids = await patchIds(git, [theirs, copy, ours]);
        assert.equal(ids.size, 3);
        assert.equal(ids.get(theirs), ids.get(copy));
        assert.notEqual(ids.get(theirs), ids.get(ours));
        repo.attempt('merge', 'other');
        const unmerged = await readUnmerged(git);
        assert.deepEqual([...unmerged.keys()].sort(), sorted);
        const { modes } = await listIndex(git);
        assert.deepEqual([...modes.keys()].filter((path) => path !== '.gitattributes').sort(), sorted);
        assert.deepEqual((await mergeTree(git, ours, theirs)).merged.sort(), sorted);
        assert.deepEqual(
          [1, 2, 3].map((stage) => repo.show(unmerged.get(paths[0])[stage].oid)),
          ['base\n', 'ours\n', 'theirs\n'],
        );
      }),
    ));

  it('read worktrees, remote refs, push results and mails', () =>
    check(
      fc.asyncProperty(refName, awkwardPath, async (name, folder) => {
        const origin = Repo.init();
        origin.commit('Start');
        const repo = origin.clone();
        const path = join(tempFolder(), folder);
        repo.git('worktree', 'add', '-q', '-b', name, path);
        const [ref, theirs, ours] = [
          `refs/heads/${name}`,
          origin.commitOn(`${name}:master`, 'Theirs'),
          repo.commit(`Mine ${name}`),
        ];
        const { git } = await open(repo);
        assert.deepEqual(
          [
            (await listWorktrees(git))[1],
            (await listRemote(git, 'origin')).get(ref),
            [...(await listRefs(git, ref)).keys()],
          ],
          [{ path, ref, isMissing: false }, theirs, [ref]],
        );
        await assert.rejects(push(git, await readConfig(git), 'origin', [{ ref, to: ours }]), {
          message: `origin has commits on ${name} that you do not have.`,
        });
        const mail = join(repo.path, repo.git('format-patch', '-1'));
        assert.equal((await readSeries(git, [mail])).patches[0].subject, `Mine ${name}`);
      }),
    ));

  it('know which versions of Git are too old', () => {
    assert.deepEqual(['2.37.9', '1.99', '2.38.0.windows.1', '2.39.3 (Apple Git-146)', '3.0'].filter(isTooOld), [
      '2.37.9',
      '1.99',
    ]);
  });
});
