// What the tests of the forge need: a real Gitea, and GitHub's description of its API. Both are fetched once for all checkouts.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, npm, onPath, run, works } from './run.mjs';

const GITEA = '1.25.5';
const OPENAPI = '24.0.0';

/** Returns the program's path. */
export function requireGitea() {
  const prefix = cacheFolder(`gitea-${GITEA}`);
  const installed = join(prefix, 'bin/gitea');
  const find = () => [onPath('gitea'), installed].find((path) => path && works(path, ['--version']));
  const installer = ['micromamba', 'mamba', 'conda'].map(onPath).find(Boolean);
  if (!find() && installer) {
    console.log(`Installing Gitea ${GITEA} from conda-forge into ${prefix}`);
    rmSync(prefix, { recursive: true, force: true });
    // Without its dependencies, it uses the same Git as the tests.
    const flags = ['--yes', '--quiet', '--no-deps', '--override-channels', '--channel', 'conda-forge'];
    run(installer, ['create', ...flags, '--prefix', prefix, `gitea=${GITEA}`]);
  }
  const found = find();
  if (found) return found;
  throw new Error('Gitea is missing. Put gitea on PATH, or micromamba, with which it is installed from conda-forge.');
}

/** Returns the folder with the two files. The whole package has 400 MB, which is too much for node_modules. */
export function requireGitHubDescriptions() {
  const folder = cacheFolder(`octokit-openapi-${OPENAPI}`);
  if (existsSync(folder)) return folder;
  const cwd = `${folder}.new`;
  mkdirSync(cwd, { recursive: true });
  npm(['pack', '--loglevel=error', `@octokit/openapi@${OPENAPI}`], { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
  const files = ['api.github.com', 'ghes-3.17'].map((name) => `package/generated/${name}.json`);
  run('tar', ['-xzf', `octokit-openapi-${OPENAPI}.tgz`, ...files], { cwd });
  renameSync(join(cwd, 'package/generated'), folder);
  rmSync(cwd, { recursive: true });
  return folder;
}
