// What Branchwise leaves to other programs, tried with those programs.
import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { planExport, SEND_COMMAND } from '../../src/operations/patches/export';
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { perform, undo, waiting } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';

/** As much of SMTP as a client needs to hand over its mails, on loopback. */
async function mailServer() {
  const mails = [];
  const server = createServer((socket) => {
    let mail;
    socket.write('220 ready\r\n');
    createInterface({ input: socket, crlfDelay: Infinity }).on('line', (line) => {
      if (mail && line !== '.') return mail.push(line.replace(/^\./, ''));
      if (mail) mails.push(`${mail.join('\r\n')}\r\n`);
      mail = line === 'DATA' ? [] : undefined;
      if (line === 'QUIT') return socket.end('221 bye\r\n');
      socket.write(mail ? '354 go on\r\n' : '250 ok\r\n');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { mails, server, port: (server.address() as AddressInfo).port };
}

describe('git send-email', () => {
  it('sends an exported series with the command that is typed for the user, and it applies as it arrives', async function () {
    if (process.platform !== 'linux') this.skip();
    const repo = Repo.classic();
    repo.commitOn('topic:master', '[core] Größe\n\nFür café.', { 'app.js': lines({ 3: '.größe' }) });
    repo.commitOn('topic', 'Two', { two: '2\n' });
    repo.git('config', 'branch.topic.description', 'Count to two\n\nBecause.');
    const { plan } = await perform(repo, (s) => planExport(s, 'topic', 1));
    const { mails, server, port } = await mailServer();
    const settings = {
      smtpServer: '127.0.0.1',
      smtpServerPort: port,
      smtpDomain: 'example.com',
      to: 'list@example.com',
    };
    for (const [key, value] of Object.entries(settings)) repo.git('config', `sendemail.${key}`, String(value));
    try {
      const env = { ...process.env, GIT_SEND_EMAIL_NOTTY: '1' };
      await promisify(execFile)('sh', ['-c', `yes | ${SEND_COMMAND}`], { cwd: plan.folder, env });
    } finally {
      server.close();
    }
    assert.equal(mails.length, 3);
    const files = mails.map((mail, i) => join(new Repo().write({ [`${i}.eml`]: mail }).path, `${i}.eml`));
    await perform(repo, (s) => planApplyPatches(s, files, 'applied', 'master'));
    const facts = (branch) => repo.git('log', '--format=%T %an %B', `master..${branch}`);
    assert.equal(facts('applied'), facts('topic'));
  });
});

describe('a signed release tag', () => {
  async function assertSigned(repo) {
    await perform(repo, (s) => planMaintenanceRelease(s, { branch: 'maint', tag: 'v1.0.1' }));
    assert.ok(repo.attempt('verify-tag', 'v1.0.1'), 'git does not accept the signature');
    assert.equal(repo.oid('v1.0.1^{}'), repo.oid('maint'));
    await undo(repo);
    assert.equal(repo.git('tag', '--list', 'v1.0.1'), '');
  }

  it('is made with GnuPG', async function () {
    if (process.platform !== 'linux') this.skip();
    const [repo, home] = [waiting(), tempFolder()];
    const program = join(home, 'gpg');
    writeFileSync(program, `#!/bin/sh\nexec gpg --homedir '${home}' "$@"\n`, { mode: 0o755 });
    try {
      const key = ['--quick-generate-key', 'Test <test@example.com>', 'ed25519'];
      execFileSync(program, ['--batch', '--passphrase=', ...key], { stdio: 'pipe' });
      repo.git('config', 'gpg.program', program);
      repo.git('config', 'tag.gpgSign', 'true');
      await assertSigned(repo);
    } finally {
      execFileSync('gpgconf', ['--homedir', home, '--kill', 'all']);
    }
  });

  it('is made with an SSH key', async () => {
    const [repo, keys] = [waiting(), new Repo()];
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(keys.path, 'key')]);
    keys.write({ signers: `test@example.com ${keys.read('key.pub')}` });
    repo.git('config', 'gpg.format', 'ssh');
    repo.git('config', 'user.signingKey', join(keys.path, 'key'));
    repo.git('config', 'gpg.ssh.allowedSignersFile', join(keys.path, 'signers'));
    repo.git('config', 'tag.forceSignAnnotated', 'true');
    await assertSigned(repo);
  });
});
