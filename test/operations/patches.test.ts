import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeEnd } from '../../src/operations/engine/summary';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { planExport } from '../../src/operations/patches/export';
import { readSeries } from '../../src/operations/patches/mails';
import { planUpdateTopic } from '../../src/operations/topics/moveTopic';
import { conflicting, perform, runner, snapshot } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';

function saved(bytes) {
  const file = join(tempFolder(), 'saved.eml');
  writeFileSync(file, bytes);
  return file;
}

const apply = (repo, files, name = 'applied') => perform(repo, (s) => planApplyPatches(s, files, name, 'master'));

function quotedPrintable(mail) {
  const at = mail.indexOf('\n\n');
  const escape = (char) => `=${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  const body = Buffer.from(mail.slice(at))
    .toString('latin1')
    .replace(/[=\x80-\xff]| $/gm, escape)
    .replace('value1 ', 'val=\nue1 ');
  return mail.slice(0, at).replace('8bit', 'quoted-printable') + body;
}

describe('patches', () => {
  it('exports a series, then a second version with a range-diff, that applies', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'One', { 'one.js': lines() });
    repo.commitOn('topic', 'Two', { two: '2\n' });
    repo.git('config', 'branch.topic.description', 'Count to two\n\nBecause.');
    await perform(repo, (s) => planExport(s, 'topic', 1));
    repo.on('topic').git('commit', '--amend', '-m', 'Two, reworded');
    const plan = await planExport(await snapshot(repo.on('master')), 'topic', 2);
    await perform(repo, () => plan);
    const files = readdirSync(plan.folder)
      .sort()
      .map((name) => join(plan.folder, name));
    assert.match(readFileSync(files[0], 'utf8'), /Subject: \[PATCH v2 0\/2\] Count to two[^]*Range-diff against v1/);
    await apply(repo, [saved(Buffer.concat(files.map((file) => readFileSync(file))))]);
    assert.deepEqual(
      [repo.oid('applied^{tree}'), repo.git('log', '--format=%s', 'master..applied'), repo.git('status', '-s')],
      [repo.oid('topic^{tree}'), 'Two, reworded\nOne', ''],
    );
  });

  it('applies a mail however it was saved', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Größe\n\nFür café.', { 'app.js': lines({ 3: 'const größe = "é";' }) });
    const mail = `${repo.git('format-patch', '-1', '--stdout', 'topic')}\n`;
    const forms = {
      crlf: mail.replaceAll('\n', '\r\n'),
      bom: `\uFEFF${mail}`,
      utf16: Buffer.from(`\uFEFF${mail.replaceAll('\n', '\r\n')}`, 'utf16le'),
      quoted: quotedPrintable(mail),
      quotedCrlf: quotedPrintable(mail).replaceAll('\n', '\r\n'),
      latin1: Buffer.from(mail.replace('charset=UTF-8', 'charset=ISO-8859-1'), 'latin1'),
      undeclaredLatin1: Buffer.from(mail, 'latin1'),
    };
    const facts = (branch) => repo.git('log', '-1', '--format=%T %an %ae %at %B', branch);
    for (const [name, bytes] of Object.entries(forms)) {
      await apply(repo, [saved(bytes)], name);
      assert.equal(facts(name), facts('topic'), name);
    }
  });

  it('keeps the CRLF and Latin-1 bytes of the patched files themselves', async () => {
    const repo = Repo.classic();
    repo.commit('DOS', { dos: 'a\r\nb\r\n' });
    repo.commitOn('topic:master', 'Change', { dos: 'a\r\nc\r\n', latin: Buffer.from('caf\xe9\n', 'latin1') });
    await apply(repo, [saved(repo.bytes('format-patch', '-1', '--stdout', 'topic'))]);
    assert.equal(repo.oid('applied^{tree}'), repo.oid('topic^{tree}'));
  });

  it('names the cause when a file cannot be applied', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Change', { 'app.js': lines({ 3: 'x' }) });
    const before = repo.state();
    await assert.rejects(apply(repo, [saved('')]), /holds no patch/);
    await assert.rejects(apply(repo, [saved(repo.bytes('diff', 'master', 'topic'))]), /plain diff, with no author/);
    await assert.rejects(
      apply(repo, [
        saved(repo.git('format-patch', '-1', '--stdout', 'topic').replace(' const value2 =', ' const value2\n=')),
      ]),
      { hint: /wrapped its lines/ },
    );
    assert.deepEqual(repo.state(), before);
  });

  it('stops at a conflict and continues', async () => {
    const repo = conflicting();
    const { plan, stop } = await apply(repo, [saved(repo.bytes('format-patch', '-1', '--stdout', 'maint'))]);
    assert.deepEqual([plan.steps[1].conflicts, stop.reason], [['app.js'], 'conflict']);
    repo.stage({ 'app.js': 'resolved' });
    await (await runner(repo)).resume();
    assert.deepEqual([repo.show('applied:app.js'), repo.current], ['resolved', 'master']);
  });

  /** Two patches to one file from the author's clone, whose blobs this one lacks. master has changed the file since. */
  function seriesFromElsewhere(...flags) {
    const repo = Repo.classic();
    const author = repo.clone();
    author.commit('One', { 'app.js': lines({ 2: 'one' }) });
    author.commit('Two', { 'app.js': lines({ 2: 'one', 15: 'two' }) });
    author.commit('Three', { three: '3\n' });
    repo.commit('Move on', { 'app.js': lines({ 15: 'master' }) });
    return { repo, mails: author.bytes('format-patch', '-3', '--stdout', ...flags).toString() };
  }

  for (const flags of [['--base=HEAD~3'], []]) {
    it(`stops with a conflict at a second patch to one file, ${flags.length ? 'with' : 'without'} a base commit`, async () => {
      const { repo, mails } = seriesFromElsewhere(...flags);
      assert.equal((await apply(repo, [saved(mails)])).stop.reason, 'conflict');
      assert.match(repo.read('app.js'), /^one\n[^]*^<{7} .*\nmaster\n={7}\ntwo\n/m);
      assert.equal(
        describeEnd(await (await runner(repo)).skip()),
        'Done in part: Apply patches to applied. Left out: “Two”.',
      );
    });
  }

  it('can start the topic at the base commit', async () => {
    const { repo, mails } = seriesFromElsewhere('--base=HEAD~3');
    const files = [saved(mails)];
    const { baseCommit } = await readSeries((await snapshot(repo)).repository.git, files);
    const { status } = await perform(repo, (s) => planApplyPatches(s, files, 'applied', baseCommit));
    assert.deepEqual([status, repo.oid('applied~3')], ['done', repo.oid('master~')]);
  });

  it('stops at a later patch that cannot be merged, and does not pass over it on Continue', async () => {
    const { repo, mails } = seriesFromElsewhere();
    const { plan, stop } = await apply(repo, [saved(mails.replace(/^index .*\n/gm, ''))]);
    assert.match(plan.warnings[0], /^“Two” does not apply\. The series stops there/);
    for (const { message } of [stop, (await (await runner(repo)).resume()).stop])
      assert.match(message, /^“Two” does not apply/);
    await (await runner(repo.stage({ 'app.js': 'by hand\n' }))).resume();
    assert.equal(repo.git('log', '--format=%s', 'master..applied'), 'Three\nTwo\nOne');
  });

  it('keeps a subject’s own prefix, and names the text that git takes for remarks', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', '[core] Mend three\n\nWhy.\n---\nMore of it.', { 'app.js': lines({ 3: 'x' }) });
    repo.commitOn('topic', 'Add a file', { added: 'x\n' });
    const mails = repo.git('format-patch', '-2', '--stdout', '--subject-prefix=RFC PATCH v2', 'topic');
    const { plan } = await apply(repo, [saved(mails.replaceAll('Subject: ', 'Subject: [the-list] '))]);
    assert.equal(repo.git('log', '--format=%s', 'master..applied'), 'Add a file\n[core] Mend three');
    assert.deepEqual(plan.warnings, [
      '“[core] Mend three” has text after a line of ---, which stays out of its message: “More of it.”',
    ]);
  });

  it('rebases on upstream, saying which patches were accepted', async () => {
    const repo = Repo.classic();
    const first = repo.commitOn('topic:master', 'One');
    repo.commitOn('topic', 'Two');
    repo.commit('Other');
    repo.git('cherry-pick', first);
    const { plan } = await perform(repo, (s) => planUpdateTopic(s, 'topic', 'master'));
    assert.match(plan.warnings.join('\n'), /Accepted as \w{7}: One\n1 patch of 2 accepted/);
    assert.equal(repo.git('log', '--format=%s', 'master..topic'), 'Two');
  });
});
