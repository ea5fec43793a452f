// The version commit of a release: the last one's edits, in the same places and nowhere else.
import assert from 'node:assert/strict';
import { dateLike } from '../../src/operations/releases/habits/dates';
import { suggestVersion, tagFor } from '../../src/operations/releases/versions';
import { snapshot } from '../support/core';
import { plain, plannedFiles, release, released, TODAY, withPolicy, withSnapshots } from '../support/releases';
import { Repo } from '../support/repo';

const parts = (version) => version.split('.').map(Number);
const padded = (number, radix = 10) => number.toString(radix).padStart(2, '0');

describe('the version of a release', () => {
  it('is written in each way that the project writes it', async () => {
    const filesAt = (version) => {
      const [major, minor, patch] = parts(version);
      return {
        'version.h': `#define MAJOR ${major}\n#define PATCH ${patch}\n#define RETRIES 9\n#define NUMBER 0x${[major, minor, patch].map((part) => padded(part, 16)).join('')}\n`,
        'Kernel.php': `const VERSION_ID = ${major}${padded(minor)}${padded(patch)};\r\nconst NAME = "caf\u00e9";\r\n`,
        'app.rc': `FILEVERSION ${major},${minor},${patch},0`,
        'about.py': `info = (${major}, ${minor}, ${patch})\nurl = "/v${version}/shop-${version}.tgz"\n`,
        'npm.json': `"version": "${major}.${minor}.${patch}00"\n`,
      };
    };
    const repo = released(filesAt, { versions: ['1.0.7', '1.0.8', '1.0.9'] });
    assert.deepEqual(await plannedFiles(repo, { tag: 'v1.0.10' }), filesAt('1.0.10'));
  });

  it('leaves alone whatever else has the same number', async () => {
    const filesAt = (version, library = '1.0.2') => ({
      'pom.xml': `<project>\n<version>${version}</version>\n<dependency>\n<version>${library}</version>\n</dependency>\n`,
      'banner.txt': `shop ${version} with left-pad 1.0.2\n`,
    });
    const repo = released((version) => ({
      // The last release also upgrades a dependency to its own number, and fills in a placeholder.
      ...filesAt(version, version === '1.0.2' ? '1.0.2' : '0.4.0'),
      'api.js': `// @since ${version === '1.0.2' ? version : 'NEXT'}\n`,
    }));
    repo.commit('Add a fixture', { 'test/pom.xml': '<version>1.0.2</version>\n' });
    assert.deepEqual(await plannedFiles(repo), filesAt('1.0.3'));
  });

  it('does not follow a dependency that was upgraded in step with it', async () => {
    const repo = released((version) => ({ ...plain(version), 'deps.txt': 'left-pad 1.0.2\n' }));
    repo.commit('Bump left-pad from 1.0.2 to 1.0.3', { 'deps.txt': 'left-pad 1.0.3\n' });
    await release(repo);
    repo.commit('Fix more');
    assert.deepEqual(await plannedFiles(repo, { tag: 'v1.0.4' }), plain('1.0.4'));
  });

  it('is found in a file that has been moved and edited since', async () => {
    const text = (version, head = '') =>
      `${head}name = "shop"\nlicense = "MIT"\nauthors = ["Somebody"]\nversion = "${version}"\n`;
    const repo = released((version) => ({ 'old.toml': text(version) }));
    repo.commit('Move it', { 'old.toml': null, 'new.toml': text('1.0.2', '[package]\n') });
    assert.deepEqual(await plannedFiles(repo), { 'new.toml': text('1.0.3', '[package]\n') });
  });

  it('drops the fourth part of the security releases before it', async () => {
    const filesAt = (version) => {
      const [, , patch, extra] = parts(version);
      return { 'version.rb': `TINY = ${patch}\nPRE = ${extra ? `"${extra}"` : 'nil'}\n`, ...plain(version) };
    };
    const repo = released(filesAt, { versions: ['1.0.1', '1.0.2', '1.0.2.1', '1.0.2.2'] });
    assert.deepEqual(await plannedFiles(repo), filesAt('1.0.3'));
  });

  it('follows an older line’s patch release, where the last was a feature release', async () => {
    const filesAt = (version) => ({
      'version.h': `#define MINOR ${parts(version)[1]}\n#define PATCH ${parts(version)[2]}\n`,
    });
    const repo = Repo.init('main');
    const history = (version) => ({ 'commands.json': `["${version}", "MAXAGE option"]\n` });
    repo.git('tag', 'v0.9.0', repo.commit('Release 0.9.0', { ...filesAt('0.9.0'), ...history('2.0.0') }));
    repo.git('tag', 'v0.9.1', repo.commitOn('0.9.x:main', 'Release 0.9.1', filesAt('0.9.1')));
    repo.git('tag', 'v1.0.0', repo.commit('Release 1.0.0', { ...filesAt('1.0.0'), ...history('1.0.0') }));
    repo.commitOn('1.x:main', 'Fix the total');
    assert.deepEqual(await plannedFiles(withPolicy(repo), { tag: 'v1.0.1' }), filesAt('1.0.1'));
  });

  it('looks past a tag that is on the wrong commit, and a line that says since when', async () => {
    const repo = released((version) => ({ ...plain(version), 'api.md': `Available since ${version}.\n` }));
    repo.git('tag', '-f', 'v1.0.2', 'v1.0.1');
    assert.deepEqual(await plannedFiles(repo), plain('1.0.3'));
  });

  it('is no commit at all where the project has none, or the user has made it', async () => {
    assert.deepEqual(await plannedFiles(released(() => ({}))), {});
    const repo = released(plain);
    const own = repo.commit('Release 1.0.3', plain('1.0.3'));
    await release(repo);
    assert.deepEqual([repo.oid('v1.0.3'), repo.oid('1.x')], [own, own]);
  });

  it('keeps the subject and the sign-off, without the number of the last pull request', async () => {
    const repo = released(plain, { versions: ['1.0.0', '1.0.1'] });
    repo.git(
      'tag',
      'v1.0.2',
      repo.commit('chore: prepare v1.0.2 (#31)\n\nSigned-off-by: Other <o@example.com>', plain('1.0.2')),
    );
    repo.commit('Fix more');
    await release(repo);
    assert.match(
      repo.git('log', '-1', '--format=%B', 'v1.0.3'),
      /^chore: prepare v1\.0\.3\n\nSigned-off-by: Test <\S+>$/,
    );
  });

  it('is named in the style of the project’s own tags, and not of a side product’s', async () => {
    const repo = released(plain, { versions: ['1.0.0'] });
    repo.git('tag', '-d', 'v1.0.0');
    for (const tag of ['shop_1_0_1', 'shop_1_0_2', 'shop-cli-3.0.0']) repo.git('tag', tag);
    const known = await snapshot(repo);
    const [branch] = known.integration;
    assert.deepEqual(
      [suggestVersion(known, branch, 'maintenance'), tagFor(known, branch, '1.0.7')],
      ['shop_1_0_3', 'shop_1_0_7'],
    );
    assert.throws(() => tagFor(known, branch, 'next'), /is no version/);
  });

  it('writes a date as the earlier one was written', () => {
    const now = new Date(2027, 0, 2, 9, 5);
    for (const [old, wanted] of [
      ['2024-11-25', '2027-01-02'],
      ['25.11.2024', '02.01.2027'],
      ['11/25/2024', '01/02/2027'],
      ['March 08, 2026', 'January 02, 2027'],
      ['July 21st, 2026', 'January 2nd, 2027'],
      ['Thu 16 May 2024 12:00', 'Sat 2 Jan 2027 09:05'],
      ['Jul 2026', 'Jan 2027'],
    ])
      assert.equal(dateLike(old, now), wanted);
  });
});

describe('the version after a release', () => {
  const versionOn = (repo, rev) => repo.show(`${rev}:gradle.properties`).split('\n')[0];

  it('moves on to the next snapshot, twice over, while the newer branch keeps its own', async () => {
    const repo = withSnapshots();
    repo.commit('Add a module', { 'cart/gradle.properties': 'version=1.0.3-SNAPSHOT\n' });
    for (const patch of [3, 4]) {
      assert.equal((await release(repo, { tag: `v1.0.${patch}` })).status, 'done');
      assert.deepEqual(
        [`v1.0.${patch}`, '1.x', 'main'].map((rev) => versionOn(repo, rev)),
        [`version=1.0.${patch}`, `version=1.0.${patch + 1}-SNAPSHOT`, 'version=2.0.0-SNAPSHOT'],
      );
      assert.equal(repo.show(`v1.0.${patch}:cart/gradle.properties`), `version=1.0.${patch}\n`);
      assert.equal(repo.read('cart/gradle.properties'), `version=1.0.${patch + 1}-SNAPSHOT\n`);
      assert.equal(repo.git('log', '-1', '--format=%s'), `Next development version (1.0.${patch + 1}-SNAPSHOT)`);
      assert.ok(repo.contains('main', '1.x'));
      repo.commit('Fix more');
    }
  });

  it('stops where keeping the newer version would also drop a fix beside it', async () => {
    const repo = withSnapshots();
    repo.commit('Upgrade the library', { 'gradle.properties': 'version=1.0.3-SNAPSHOT\nlibrary=2.1\n' });
    assert.equal((await release(repo)).stop.reason, 'conflict');
  });

  it('switches the flags and placeholders that each release switches, and dates it', async () => {
    const source = (version, extra, date) => ({
      'Kernel.php': `VERSION = '${version}';\nEXTRA = '${extra}';\nDATE = '${date}';\n`,
    });
    const repo = released(() => ({}), { versions: ['1.0.1'] });
    repo.commit('Add the kernel', source('@version@', 'DEV', '@date@'));
    repo.git('tag', 'v1.0.2', repo.commit('Release 1.0.2', source('1.0.2', '', '2024-02-09')));
    repo.commit('Back to development', source('@version@', 'DEV', '@date@'));
    repo.commit('Fix more');
    await release(repo);
    assert.deepEqual(
      ['v1.0.3', '1.x'].map((rev) => ({ 'Kernel.php': repo.show(`${rev}:Kernel.php`) })),
      [source('1.0.3', '', TODAY), source('@version@', 'DEV', '@date@')],
    );
  });

  it('opens the changelog’s next section along with it, where the project does', async () => {
    const section = (version, date, entries = '') =>
      `Version ${version}\n${'-'.repeat(8 + version.length)}\n\n${date}\n\n${entries}`;
    const old = section('1.0.8', 'Released 2024-02-09', '- Old\n');
    const repo = released((version) => ({ ...plain(version), CHANGES: version === '1.0.8' ? old : '' }), {
      versions: ['1.0.7', '1.0.8'],
    });
    repo.commit('Start 1.0.9', { ...plain('1.0.9.dev'), CHANGES: section('1.0.9', 'Unreleased') + old });
    repo.commit('Fix more', { CHANGES: section('1.0.9', 'Unreleased', '- New\n\n') + old });
    await release(repo, { tag: 'v1.0.9' });
    assert.equal(
      repo.read('CHANGES'),
      section('1.0.10', 'Unreleased') + section('1.0.9', `Released ${TODAY}`, '- New\n\n') + old,
    );
  });

  it('is set at once where the project sets it right after each tag', async () => {
    const repo = released(plain, { versions: ['1.0.1'] });
    repo.git('reset', '-q', '--hard', 'v1.0.1');
    repo.commit('Bump version to 1.0.2', plain('1.0.2'));
    repo.git('tag', 'v1.0.2', repo.commit('Fix the tax'));
    repo.commit('Bump version to 1.0.3', plain('1.0.3'));
    const fix = repo.commit('Fix the total');
    await release(repo);
    assert.deepEqual(
      [repo.oid('v1.0.3'), repo.read('VERSION'), repo.git('log', '-1', '--format=%s')],
      [fix, '1.0.4\n', 'Bump version to 1.0.4'],
    );
  });

  it('stays off the branch where releases are tagged beside it', async () => {
    const repo = released(() => plain('1.0.2-SNAPSHOT'), { versions: ['1.0.1'] });
    repo.git('tag', 'v1.0.2', repo.commitOn('beside:1.x', 'Release v1.0.2', plain('1.0.2')));
    repo.git('branch', '-qD', 'beside');
    repo.commit('Next development version', plain('1.0.3-SNAPSHOT'));
    const fix = repo.commit('Fix more');
    await release(repo);
    assert.deepEqual(
      [repo.oid('v1.0.3^'), repo.oid('1.x^'), repo.git('branch', '--contains', 'v1.0.3')],
      [fix, fix, ''],
    );
    assert.deepEqual([repo.show('v1.0.3:VERSION'), repo.read('VERSION')], ['1.0.3\n', '1.0.4-SNAPSHOT\n']);
  });
});
