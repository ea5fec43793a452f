// Rebuilds the extension, with a source map, whenever its source changes. .vscode/tasks.json reads what this prints.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './lib/dependencies.mjs';
import { writeNotices } from './lib/notices.mjs';
import { main, node, root } from './lib/run.mjs';

/** What F5 opens. Delete it to get a fresh one. */
const DEMO = join(root, '.cache/corner-shop');

await main(async () => {
  console.log('Building');
  installDependencies();
  const { context } = await import('esbuild');
  const { PAGES, buildCli, buildLibraries, EXTENSION } = await import('./lib/bundles.mjs');

  async function finish(result) {
    const { errors } = result;
    for (const { location, text } of errors)
      console.log(location ? `${location.file}:${location.line}:${location.column + 1}: error: ${text}` : text);
    try {
      if (errors.length) return;
      writeNotices([result, await buildCli(), await buildLibraries()]);
      if (!existsSync(DEMO)) node(['dist/cli.js', 'demo', DEMO]);
    } finally {
      console.log('Watching for changes');
    }
  }

  const report = {
    name: 'report',
    setup(build) {
      build.onStart(() => console.log('Building'));
      build.onEnd(finish);
    },
  };
  const forDebugging = { sourcemap: true, minifyWhitespace: false, minifySyntax: false, logLevel: 'silent' };
  await (await context(PAGES)).watch();
  await (await context({ ...EXTENSION, ...forDebugging, plugins: [...EXTENSION.plugins, report] })).watch();
});
