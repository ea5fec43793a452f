import assert from 'node:assert/strict';
import { cli } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';
import { shellIn } from '../support/shell';

const fixed = { 'app.js': lines({ 5: 'const value5 = 0;' }) };

describe('status and check', () => {
  it('reports the public JSON fields', () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Work');
    repo.merge('topic', 'next');
    const { flow, integration, topics, conflicts } = cli(repo, ['status', '--json']).json();
    assert.deepEqual([flow, conflicts], ['merge-up', []]);
    assert.deepEqual(
      integration.map(({ name, role, retired, mergesInto }) => ({ name, role, retired, mergesInto })),
      [
        { name: 'maint', role: 'maintenance', retired: false, mergesInto: ['master'] },
        { name: 'master', role: 'mainline', retired: false, mergesInto: ['next'] },
        { name: 'next', role: 'testing', retired: false, mergesInto: [] },
      ],
    );
    assert.deepEqual(
      topics.map(({ name, mergedInto }) => [name, mergedInto]),
      [['topic', ['next']]],
    );
  });

  it('exits with 1 for a warning and 0 for none', () => {
    const repo = Repo.classic().stage(fixed).write({ msg: '# Fix\nAdd a thing\n' });
    const warned = cli(repo, ['check', '-m', 'Fix the crash']);
    assert.equal(warned.code, 1);
    assert.match(
      warned.out,
      /belongs on maint, not master\.\n.*same in maint\. They date from \w{7}, released in v1\.0/,
    );
    assert.equal(cli(repo, ['check', '-F', 'msg']).code, 0);
  });

  it('judges a commit without a work tree, and a range against a target', () => {
    const repo = Repo.classic();
    repo.commit('Fix the crash', fixed);
    assert.equal(
      cli(repo.clone('--bare'), ['check', '--json', '--branches', 'maint,master', 'HEAD']).json().belongsOn,
      'maint',
    );
    repo.commitOn('pr:maint', 'Fix the leak', { 'app.js': lines({ 9: 'x' }) });
    repo.commitOn('pr', 'Add a page');
    const range = (target) => cli(repo, ['check', '--json', '--target', target, 'maint..pr']).json();
    assert.deepEqual(
      range('master').commits.map((c) => c.belongsOn),
      ['maint', null],
    );
    assert.deepEqual([range('master').belongsOn, range('maint').belongsOn], ['maint', null]);
  });

  it('gives the same answers under unusual git settings and a German locale', () => {
    const repo = Repo.classic();
    repo.commit('Fix the crash in größe', { 'app.js': lines({ 9: 'ü' }) });
    repo.stage({ 'app.js': lines({ 5: 'x', 9: 'ü' }) });
    const answers = (env?) =>
      [
        ['status', '--json'],
        ['check', 'HEAD'],
        ['check', '--json', 'maint..HEAD'],
        ['check', '-m', 'Fix it'],
      ].map((args) => cli(repo, args, { env }).out);
    const plain = answers();
    const settings = {
      'color.ui': 'always',
      'color.diff': 'always',
      'log.showSignature': 'true',
      'diff.noprefix': 'true',
      'diff.mnemonicPrefix': 'true',
      'diff.external': 'false',
      'i18n.logOutputEncoding': 'UTF-16',
      'diff.context': '0',
    };
    for (const entry of Object.entries(settings)) repo.git('config', ...entry);
    assert.deepEqual(answers({ LC_ALL: 'C.UTF-8', LANG: 'de_DE.UTF-8', LANGUAGE: 'de' }), plain);
    assert.match(plain[2], /größe/);
  });

  it('explains bad input and exits with 2', () => {
    const repo = Repo.classic();
    for (const [where, args, pattern] of [
      [repo, ['check', 'nowhere'], /"nowhere" is not a commit/],
      [repo, ['check', '--', '--output=x'], /is not a commit/],
      [repo, ['check', '-F', 'gone'], /message file cannot be read/],
      [repo, ['status', '--branches', 'maint,nope'], /no branch "nope"/],
      [repo, ['status', '--frob'], /status has no flag "--frob"/],
      [repo, ['frob'], /not a command/],
      [new Repo(tempFolder()), ['status'], /no repository/],
    ] as const) {
      const { code, err } = cli(where, args);
      assert.equal(code, 2);
      assert.match(err, pattern);
    }
    assert.match(cli(repo, ['status'], { env: { PATH: tempFolder() } }).err, /Git could not be started/);
  });

  it('tells a clone of depth 1 how to get the rest, and that way brings the older branch', () => {
    const repo = Repo.classic()
      .clone('--depth=1')
      .stage({ 'app.js': lines({ 5: 'fixed' }) });
    const { code, err } = cli(repo, ['check', '-m', 'Fix the crash']);
    const [, commands] = /shallow and follows one branch\. To get the rest: (.*)/.exec(err);
    assert.deepEqual([code, shellIn(repo)(commands).code], [0, 0]);
    const again = cli(repo, ['check', '-m', 'Fix the crash']);
    assert.deepEqual([again.code, again.err], [1, '']);
    assert.match(
      cli(Repo.classic().clone('--depth=1', '--no-single-branch'), ['check', 'HEAD']).err,
      /rest: git fetch --unshallow/,
    );
  });
});
