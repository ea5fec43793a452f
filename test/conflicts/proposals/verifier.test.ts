// What keeps a proposal from being sure: the verifier's rules, and the project's own record.
import assert from 'node:assert/strict';
import { verifyText } from '../../../src/conflicts/verifier/textFile';
import { backporting, mergingUp, NEIGHBOURS, proposalIn, proposed, text } from '../../support/proposals';
import { lines } from '../../support/repo';

function doubt(path, versions, isUpwards = false) {
  const [base, target, changed, result] = ['base', 'target', 'change', 'result'].map((name) =>
    Buffer.from(Array.isArray(versions[name]) ? text(...versions[name]) : versions[name]),
  );
  return verifyText({ base, target, changed, result }, { path, branch: '1.0', isUpwards });
}

describe('the verifier', () => {
  const guard = ['    if not user.is_admin:', '        raise Forbidden(user)'];
  const store = (inRead, inDelete, last = 'store.remove(key)') => [
    ...['def read(user, key):', ...inRead, '    return store.get(key)', ''],
    ...['def delete(user, key):', ...inDelete, `    ${last}`],
  ];
  const guarded = { base: store(guard, []), change: store(guard, guard), target: store(guard, [], 'del store[key]') };

  it('passes the target with the change’s edit in the same function', async () => {
    const target = [...guarded.base.slice(0, -1), '    store.remove(key)', '    store.flush()'];
    const result = [...guarded.change, '    store.flush()'];
    assert.equal(await doubt('a.py', { ...guarded, target, result }), undefined);
  });

  it('does not take the same lines in another function for the change', async () => {
    assert.ok(await doubt('a.py', { ...guarded, result: guarded.target }));
    const { isSure, lines: result } = await proposed('a.py', guarded);
    assert.ok(!isSure || result.filter((line) => line === guard[0]).length === 2);
  });

  it('counts white space in a string, and where it makes the blocks', async () => {
    const file = (words, other) => [`const gap = '${words}';`, `const other = ${other};`];
    const spaced = { base: file('a b', 1), change: file('a  b', 1), target: file('a b', 2) };
    assert.ok(await doubt('a.js', { ...spaced, result: spaced.target }));
    const loop = (indent, last) => ['for job in jobs:', '    run(job)', `${indent}report(job)`, last];
    const moved = { base: loop('', 'stop()'), change: loop('    ', 'stop()'), target: loop('', 'end()') };
    assert.ok(await doubt('a.py', { ...moved, result: moved.target }));
    assert.equal(await doubt('a.py', { ...moved, result: loop('    ', 'end()') }), undefined);
  });

  it('finds a line of the target that has come into another block', async () => {
    const versions = {
      base: ['[server]', 'port = 80'],
      target: ['[server]', 'port = 80', 'host = "old"'],
      change: ['[server]', 'port = 80', '[cache]', 'size = 5'],
    };
    assert.match(await doubt('a.toml', { ...versions, result: [...versions.change, 'host = "old"'] }), /host|order/);
  });

  it('keeps the target’s byte-order mark and line ends', async () => {
    const versions = { base: 'a 1\nb 1\nc 1\n', change: 'a 1\nb 1\nc 2\n' };
    assert.match(
      await doubt('a.txt', { ...versions, target: '\uFEFFa 2\nb 1\nc 1\n', result: 'a 2\nb 1\nc 2\n' }),
      /mark/,
    );
    assert.match(
      await doubt('a.txt', { ...versions, target: 'a 1\r\nb 1\r\nc 1\r\n', result: versions.change }),
      /line ends/,
    );
  });

  for (const [path, file] of Object.entries({
    'a.json': (first, last) => ['{', ...first, '  "a": 1,', '  "b": 2,', ...last, '  "c": 3', '}'],
    'a.yaml': (first, last) => [...first, '  "a": 1', '  "b": 2', ...last].map((line) => line.trim().replace(',', '')),
    'a.toml': (first, last) =>
      [...first, 'a: 1', 'b: 2', ...last].map((line) => line.trim().replace(',', '').replace(':', ' =')),
  })) {
    it(`finds a key that ${path} would have twice`, async () => {
      const [own, other] = [['  "size": 5,'], ['  "size": 6,']];
      const versions = { base: file([], []), target: file(own, []), change: file([], other), result: file(own, other) };
      assert.match(await doubt(path, versions), /twice|Both sides set/);
    });
  }

  it('finds a block that the two sides have emptied between them', async () => {
    const file = (...handler) => ['try:', '    run()', 'except OSError:', ...handler, 'finish()'];
    const [log, retry] = ['    log()', '    retry()'];
    assert.ok(await doubt('a.py', { base: file(log, retry), target: file(log), change: file(retry), result: file() }));
  });

  it('finds a name that would be declared twice, or not at all', async () => {
    const file = (first, last) => ['package a', ...first, 'func middle() {}', ...last];
    const helper = (value) => [`func limit() int { return ${value} }`];
    const twice = { base: file([], []), target: file(helper(1), []), change: file([], helper(2)) };
    assert.match(await doubt('a.go', { ...twice, result: file(helper(1), helper(2)) }), /limit/);
    const [imports, use] = [['import os'], ['print(os.sep)']];
    const gone = { base: [...imports, 'run()'], target: [...imports, 'run()', ...use], change: ['run()'] };
    assert.match(await doubt('a.py', { ...gone, result: ['run()', ...use] }), /uses os/);
  });

  it('never passes an LFS pointer that was merged by line', async () => {
    const pointer = (digit, size) => [
      'version https://git-lfs.github.com/spec/v1',
      `oid sha256:${digit.repeat(64)}`,
      `size ${size}`,
    ];
    const versions = {
      base: pointer('1', 5),
      target: pointer('2', 5),
      change: pointer('1', 6),
      result: pointer('2', 6),
    };
    assert.match(await doubt('logo.png', versions), /LFS/);
  });

  it('finds a changelog entry under a release that is out', async () => {
    const log = (heading, ...entries) => [heading, '', '- Fix the exit code.', ...entries];
    const [open, out, entry] = ['## Unreleased', '## 1.0.1 - 2024-02-05', '- Fix the sign.'];
    const versions = { base: log(open), target: log(out), change: log(open, entry), result: log(out, entry) };
    assert.match(await doubt('CHANGELOG.md', versions), /1\.0\.1/);
  });

  it('lets a merge upwards drop a version number, and never a fix', async () => {
    const file = (version, limit) => [`VERSION = "${version}"`, `LIMIT = ${limit}`];
    const versions = { base: file('1.0.0', 5), target: file('2.0.0', 5), result: file('2.0.0', 5) };
    assert.equal(await doubt('a.py', { ...versions, change: file('1.0.1', 5) }, true), undefined);
    assert.ok(await doubt('a.py', { ...versions, change: file('1.0.1', 'None') }, true));
  });
});

describe('a change to a file that the target lacks', () => {
  const query = (argument) => text('def find_user(connection, name):', `    return connection.execute(${argument})`);

  it('is not left out as sure because the commit changes another file too', async () => {
    const { isSure } = await proposalIn(
      backporting({
        target: {
          'db.py': text('def find(name):', '    run("select * from users where name = " + name)'),
          'z.py': lines(),
        },
        base: { 'db.py': null, 'queries.py': query('"select * from users where name = %s" % name') },
        change: { 'queries.py': query('"select * from users where name = ?", [name]'), 'z.py': lines({ 5: 'fixed' }) },
      }),
    );
    assert.equal(isSure, false);
  });

  it('is not dropped as sure from a merge upwards, where the code has moved', async () => {
    const proposal = await proposalIn(
      mergingUp({
        base: { 'old/find.py': query('"select " + name') },
        target: { 'old/find.py': null, 'new/users.py': lines() + query('"select " + name, timeout=5') },
        change: { 'old/find.py': query('"select ?", [name]') },
      }),
    );
    assert.equal(!!proposal?.isSure, false);
  });
});

describe('the project’s record', () => {
  /** Earlier backports met the same kind of conflict, and `adapt` is what the maintainers made of each. */
  function withBackports(adapt) {
    const names = Array.from({ length: 6 }, (_, i) => `part${i}.js`);
    const each = (files) => Object.fromEntries(names.map((name) => [name, files['app.js']]));
    const repo = backporting({
      target: { ...each(NEIGHBOURS.target), ...NEIGHBOURS.target },
      base: { ...each(NEIGHBOURS.base), ...NEIGHBOURS.base },
      change: each(NEIGHBOURS.change),
    });
    repo.commitOn('1.0', `Fix the fault\n\n(cherry picked from commit ${repo.oid('main')})`, each({ 'app.js': adapt }));
    repo.commit('Fix another fault', NEIGHBOURS.change);
    return repo;
  }

  it('keeps a way sure that its maintainers have followed', async () => {
    assert.equal((await proposalIn(withBackports(lines({ 5: 'const value5 = 0;' })))).isSure, true);
  });

  it('makes one unsure that they have overruled, and gives the count', async () => {
    const { isSure, check } = await proposalIn(withBackports(NEIGHBOURS.change['app.js']));
    assert.deepEqual([isSure, check], [false, 'This project’s maintainers did otherwise in 6 of 6 such conflicts.']);
  });
});

describe('a new release at the top of both changelogs', () => {
  it('is proposed with both, the later version first', async () => {
    const release = (version, entry) => [`## ${version} - 2024-03-01`, '', '### Fixed', '', `- ${entry}`, ''];
    const log = (...releases) => ['# Changes', '', ...releases.flat(), ...release('1.0.0', 'First release.')];
    const [older, newer] = [release('1.0.1', 'Fix the sign.'), release('2.0.0', 'Fix the width.')];
    const proposal = await proposed('CHANGELOG.md', { base: log(), target: log(newer), change: log(older) }, mergingUp);
    assert.deepEqual(proposal.lines, log(newer, older));
  });
});
