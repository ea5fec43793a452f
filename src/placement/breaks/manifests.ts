// The modules that a go.mod or a package.json makes known to the files below it.
import { posix } from 'node:path';
import { parse } from 'jsonc-parser';
import type { Git, Oid } from '../../git/git';
import { readFiles } from '../../git/objects';
import { grammarOf } from '../../syntax/grammars';

export interface Manifests {
  /** For Go. */
  root?: { module: string; folder: string };
  /** The nearest one. */
  path?: string;
  knows: (module: string) => string | undefined;
}

const NAMES: Record<string, string> = { go: 'go.mod', typescript: 'package.json', tsx: 'package.json' };

const foldersAbove = (path: string): string[] =>
  path === '.' ? [] : [posix.dirname(path), ...foldersAbove(posix.dirname(path))];

function modulesIn(path: string, text: string): string[] {
  if (path.endsWith('go.mod'))
    return [...text.matchAll(/^(?:module (\S+)|(?:require )?[ \t]*(\S+) v\d)/gm)].map(
      ([, own, other]) => own ?? other ?? '',
    );
  const fields = Object.entries((parse(text) as object | undefined) ?? {});
  return fields.flatMap(([key, value]) => (/ependencies$/.test(key) ? Object.keys(value ?? {}) : []));
}

export async function manifestsOf(git: Git, tree: Oid, user: string): Promise<Manifests> {
  const name = NAMES[grammarOf(user) ?? ''];
  const paths = name ? foldersAbove(user).map((folder) => posix.join(folder, name)) : [];
  const files = await readFiles(git, tree, paths);
  const found = files.map(({ path, content }) => ({ path, modules: modulesIn(path, content.toString()) }));
  const [nearest] = found;
  const modules = found.flatMap((each) => each.modules);
  // `shop/v3` is another module than `shop`.
  const isIn = (module: string, known: string): boolean =>
    `${module}/`.startsWith(`${known}/`) && !/^\/v([2-9]|\d\d)(\/|$)/.test(module.slice(known.length));
  return {
    path: nearest?.path,
    root:
      name === 'go.mod' && nearest
        ? { module: nearest.modules[0] ?? '', folder: posix.dirname(nearest.path) }
        : undefined,
    knows: (module) => modules.find((known) => isIn(module, known)),
  };
}
