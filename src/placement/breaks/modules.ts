// Which files an import stands for.
import { posix } from 'node:path';
import { grammarOf } from '../../syntax/grammars';
import type { Import } from '../../syntax/imports';

export type PathTest = (path: string) => boolean;

/** A file of these sees the others of its folder without importing them. */
const SHARES_FOLDER = ['go', 'java', 'php', 'c-sharp', 'ruby'];

const withoutEnding = (path: string): string => path.replace(/(\.d)?\.\w+$/, '').replace(/\/(index|__init__|mod)$/, '');
const endsIn = (path: string, end: string): boolean => `/${path}`.endsWith(`/${end}`);

export const isBeside = (user: string): PathTest =>
  SHARES_FOLDER.includes(grammarOf(user) ?? '')
    ? (path) => posix.dirname(path) === posix.dirname(user)
    : (path) => path === user;

/** `root` is the module path of a Go project, and the folder of its go.mod. */
export function filesOf(
  { module }: Pick<Import, 'module'>,
  user: string,
  root?: { module: string; folder: string },
): PathTest {
  const [grammar, folder] = [grammarOf(user), posix.dirname(user)];
  if (grammar === 'go') {
    const own =
      root && `${module}/`.startsWith(`${root.module}/`)
        ? posix.join(root.folder, `.${module.slice(root.module.length)}`)
        : undefined;
    return (path) =>
      !path.endsWith('_test.go') && (posix.dirname(path) === own || endsIn(posix.dirname(path), `vendor/${module}`));
  }
  if (grammar === 'cpp') return (path) => endsIn(path, module) || path === posix.join(folder, module);
  const [, dots = '', rest = ''] = grammar === 'python' ? (/^(\.*)(.*)/.exec(module) ?? []) : [];
  const relative = dots ? `./${'../'.repeat(dots.length - 1)}${rest.replaceAll('.', '/')}` : module;
  if (relative.startsWith('.')) {
    const wanted = posix.join(folder, relative).replace(/\/$|\.[cm]?[jt]sx?$/, '');
    return (path) => withoutEnding(path) === wanted;
  }
  if (grammar === 'typescript' || grammar === 'tsx') return () => false;
  // The first parts of a namespace need not be folders.
  const parts = module.split(/[.\\:{]+/).filter(Boolean);
  const end = (grammar === 'python' ? parts : parts.slice(-2)).join('/');
  return (path) =>
    path.includes(end) &&
    endsIn(withoutEnding(path), end) &&
    (parts.length > 1 || withoutEnding(path).split('/').length < 3);
}
