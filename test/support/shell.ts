// Runs commands as a document gives them, with `git branchwise` on the path.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { CHILD_ENV, CLI } from './core';
import { tempFolder } from './repo';

/** `programs` are further scripts to put on the path, by name. */
export function shellIn(repo, programs = {}) {
  const bin = tempFolder();
  const scripts = { 'git-branchwise': `exec "${process.execPath}" "${CLI}" "$@"`, ...programs };
  for (const [name, script] of Object.entries(scripts))
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return (command, variables = {}) => {
    const env = { ...process.env, ...CHILD_ENV, ...variables, PATH: bin + delimiter + process.env.PATH };
    const { status, stdout, stderr } = spawnSync('bash', ['-e', '-c', command], {
      cwd: repo.path,
      env,
      encoding: 'utf8',
    });
    return { code: status, out: stdout, err: stderr };
  };
}
