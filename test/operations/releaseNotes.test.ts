// A release's notes: the changelog's section, the draft, and the user's edits.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { offerNotes } from '../../src/operations/releases/notesFile';
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { Backporting } from '../support/backports';
import { CHILD_ENV, CLI, open, snapshot } from '../support/core';
import { plain, plannedFiles, release, released, releasing, TODAY } from '../support/releases';

const FIX = '- Fix the total (#7, Test)';

/** The changelog was `then` at the last release, and is `now`. */
function withChangelog(then, now = then) {
  const repo = released((version) => ({
    ...plain(version),
    'CHANGES.md': version === '1.0.2' ? then : `${version}\n`,
  }));
  if (now !== then) repo.commit('Update the changelog', { 'CHANGES.md': now });
  return repo;
}

describe('the changelog of a release', () => {
  const links = (last, ...more) =>
    [`[Unreleased]: /compare/v${last}...HEAD`, ...more, '[1.0.2]: /compare/v1.0.1...v1.0.2\n'].join('\n');
  const old = '## [1.0.2] - 2024-02-09\n\n- Old\n\n';
  const underlined = 'Version 1.0.2\n-------------\n\nReleased 2024-02-09\n\n-   Old\n';
  const ruled = (version, date) => `======\nShop ${version}, ${date}\n======\n\n`;
  for (const [form, then, now, wanted] of [
    [
      'an open section that stays, with its addresses',
      `# Changes\n\n## [Unreleased]\n\n${old}${links('1.0.2')}`,
      `# Changes\n\n## [Unreleased]\n\n### Fixed\n\n- Café\n\n${old}${links('1.0.2')}`,
      `# Changes\n\n## [Unreleased]\n\n## [1.0.3] - ${TODAY}\n\n### Fixed\n\n- Café\n\n${old}${links('1.0.3', '[1.0.3]: /compare/v1.0.2...v1.0.3')}`,
    ],
    [
      'an open section that is renamed',
      old,
      `## Unreleased\n\n- New\n\n${old}`,
      `## [1.0.3] - ${TODAY}\n\n- New\n\n${old}`,
    ],
    [
      'a date on a line of its own',
      underlined,
      `Version 1.0.3\n-------------\n\nUnreleased\n\n-   New\n\n\n${underlined}`,
      `Version 1.0.3\n-------------\n\nReleased ${TODAY}\n\n-   New\n\n\n${underlined}`,
    ],
    ['entries with no heading above them', old, `- New\n\n${old}`, `## [1.0.3] - ${TODAY}\n\n- New\n\n${old}`],
    [
      'a section that each release writes, below a title that names the line',
      `Shop 1.0 notes\n==============\n\n${ruled('1.0.2', '2024-02-09')}* Old\n`,
      undefined,
      `Shop 1.0 notes\n==============\n\n${ruled('1.0.3', TODAY)}${FIX.replace('-', '*')}\n\n${ruled('1.0.2', '2024-02-09')}* Old\n`,
    ],
    ['a section that is closed already', old, `## [1.0.3] - 2024-03-01\n\n- New\n\n${old}`, undefined],
  ])
    it(`follows ${form}`, async () =>
      assert.equal((await plannedFiles(withChangelog(then, now)))['CHANGES.md'], wanted));

  it('takes the user’s notes in place of the entries, also for a tag that carries them', async () => {
    const repo = withChangelog(old, `## Unreleased\n\n- New\n\n${old}`);
    repo.git('tag', '-f', '-m', 'Shop 1.0.2\n\n- Old', 'v1.0.2', 'v1.0.2');
    await release(repo, { notes: '### Größe\r\n\r\n- Mine\r\n' });
    assert.equal(repo.read('CHANGES.md'), `## [1.0.3] - ${TODAY}\n\n### Größe\n\n- Mine\n\n${old}`);
    assert.equal(repo.git('tag', '-l', '--format=%(contents)', 'v1.0.3'), 'Shop 1.0.3\n\n### Größe\n\n- Mine');
  });

  it('closes the one of each package, with the usual words where it has no entry', async () => {
    const section = (version, date, text = '- No changes.') => `## ${version} (${date})\n\n${text}\n`;
    const names = ['cart', 'tax', 'mail'].map((name) => `${name}/CHANGES.md`);
    const repo = released((version) => Object.fromEntries(names.map((path) => [path, section(version, '2024-02-09')])));
    const before = section('1.0.2', '2024-02-09');
    repo.commit('Fix the cart', { 'cart/CHANGES.md': `- New\n\n${before}` });
    const { draft } = (await releasing()(await snapshot(repo))).release;
    const files = await plannedFiles(repo, { notes: draft.replace('- New', '- Newer') });
    assert.deepEqual(
      names.map((path) => files[path]),
      ['- Newer', undefined, undefined].map((text) => `${section('1.0.3', TODAY, text)}\n${before}`),
    );
  });

  it('is left to the tool that builds it from fragments, which is named', async () => {
    const repo = released(plain, { versions: ['1.0.0', '1.0.1'] });
    repo.commit('Fix the tax', { 'changes/5.bugfix': 'Tax\n', 'towncrier.toml': '', 'CHANGES.md': '' });
    repo.git(
      'tag',
      'v1.0.2',
      repo.commit('Release 1.0.2', { ...plain('1.0.2'), 'changes/5.bugfix': null, 'CHANGES.md': old }),
    );
    repo.commit('Fix more', { 'changes/8.bugfix': 'More\n' });
    assert.deepEqual(await plannedFiles(repo), plain('1.0.3'));
    assert.match((await releasing()(await snapshot(repo))).warnings.join(), /built from changes by towncrier/);
  });
});

describe('the draft of the notes', () => {
  it('has the original titles, numbers and authors, and nothing that was reverted again', async () => {
    const project = new Backporting();
    const { repo } = project;
    project.release('v2.0.0');
    const byAda = (subject, line) => {
      project.edit(subject, line);
      repo.git('commit', '-q', '--amend', '--no-edit', '--author=Ada <ada@example.com>');
      return repo.oid('HEAD');
    };
    const [named, unnamed, undone] = [
      byAda('Fix the total (#11)', 5),
      byAda('Fix the rounding of the tax (#12)', 10),
      byAda('Fix too much', 15),
    ];
    const merged = project.request(13, 'Fix the receipt', 20, 25);
    const backport = (commit, message) => {
      repo.on('2.0').git('cherry-pick', '-n', commit);
      repo.git('commit', '-qm', message, '--author=bot <bot@example.com>');
    };
    backport(named, `Backport something (#21)\n\n(cherry picked from commit ${named})`);
    backport(unnamed, '[2.0] Fix the rounding of the tax (#22)');
    repo.git('cherry-pick', '-x', `${merged}^1..${merged}^2`, undone);
    repo.git('revert', '--no-edit', 'HEAD');
    repo.commit('Update left-pad to 1.3');
    const { draft } = (await planMaintenanceRelease(await snapshot(repo), { branch: '2.0', tag: 'v2.0.1' })).release;
    assert.deepEqual(draft.trim().split('\n'), [
      '- Fix the total (#11, Ada)',
      '- Fix the rounding of the tax (#12, Ada)',
      '- Fix the receipt (#13, Test)',
      '- Update left-pad to 1.3 (Test)',
    ]);
  });

  it('opens in git’s editor at a terminal', function () {
    if (process.platform !== 'linux') this.skip();
    const repo = withChangelog('## 1.0.2 (2024-02-09)\n\n- Old\n');
    const env = { ...process.env, ...CHILD_ENV, GIT_EDITOR: 'sed -i s/Fix/Mend/' };
    const command = `"${process.execPath}" "${CLI}" release --branch 1.x`;
    execFileSync('script', ['-qec', command, '/dev/null'], { cwd: repo.path, env, input: 'y\n' });
    assert.match(repo.show('v1.0.3:CHANGES.md'), /^- Mend the total/m);
  });

  it('keeps the user’s edits for another attempt, and adds what is new', async () => {
    const repository = await open(released(plain));
    const path = await offerNotes(repository, 'rel/1.0.3', '- One\n- Two\n');
    writeFileSync(path, '- One, in my words\n');
    await offerNotes(repository, 'rel/1.0.3', '- One\n- Two\n- Three\n');
    assert.equal(readFileSync(path, 'utf8'), '- One, in my words\n- Three\n');
  });
});
