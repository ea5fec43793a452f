// The licences of the packages that end up in the bundles.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run.mjs';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
  const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (!files.length) throw new Error(`${name} is bundled, and has no licence file to ship with it.`);
  const texts = files.map((file) => readFileSync(join(root, folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** Takes esbuild's results, so a new dependency cannot be forgotten. */
export function writeNotices(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const blocks = ['Branchwise includes the following packages.', ...[...folders].sort().map(noticeOf)];
  writeFileSync(join(root, 'dist/THIRD-PARTY-NOTICES.txt'), `${blocks.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
