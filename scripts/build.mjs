import { installDependencies } from './lib/dependencies.mjs';
import { writeNotices } from './lib/notices.mjs';
import { main } from './lib/run.mjs';

await main(async () => {
  installDependencies();
  const { build } = await import('esbuild');
  const { PAGES, buildCli, buildLibraries, EXTENSION } = await import('./lib/bundles.mjs');
  writeNotices([await build(EXTENSION), await build(PAGES), await buildCli(), await buildLibraries()]);
});
