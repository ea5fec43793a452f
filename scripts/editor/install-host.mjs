// Installs the VS Code server that the npm package code-server holds, with the Node it needs.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { requirePackages } from '../lib/debian.mjs';
import { cacheFolder, npm, works } from '../lib/run.mjs';

const CODE_SERVER = '4.139.1';
const NODE_PACKAGE = `node-${process.platform}-${process.arch}`;
const NATIVE_MODULES = ['@vscode/spdlog', '@vscode/native-watchdog', '@vscode/fs-copyfile'];

const folder = cacheFolder(`code-server-${CODE_SERVER}`);
const nodeFolder = join(folder, 'node_modules', NODE_PACKAGE);
const vscode = join(folder, 'node_modules/code-server/lib/vscode');

export function installHost() {
  if (process.platform !== 'linux') {
    throw new Error('The code-server host needs Linux. Put `code` on PATH, or run `npm run test:desktop`.');
  }
  const done = join(folder, 'installed');
  if (!existsSync(done)) {
    console.log(`Installing code-server ${CODE_SERVER} into ${folder} (once, about a minute)`);
    requirePackages('A C++ compiler with make and Python', ['g++', 'make', 'python3'], () =>
      ['c++', 'make', 'python3'].every((program) => works(program, ['--version'])),
    );
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"private":true}');
    const install = ['install', '--ignore-scripts', '--loglevel=error'];
    npm([...install, `code-server@${CODE_SERVER}`, `${NODE_PACKAGE}@24`], { cwd: folder });
    npm([...install, '--omit=dev'], { cwd: vscode });
    npm([...install, '--omit=dev'], { cwd: join(vscode, 'extensions') });
    const PATH = join(nodeFolder, 'bin') + delimiter + process.env.PATH;
    npm(['rebuild', ...NATIVE_MODULES], { cwd: vscode, env: { ...process.env, PATH, npm_config_nodedir: nodeFolder } });
    writeFileSync(done, '');
  }
  return { node: join(nodeFolder, 'bin/node'), server: join(vscode, 'out/server-main.js') };
}
