// Notices that the lines which come over use a name that the target does not have.
import { posix } from 'node:path';
import { goOnWith } from '../../git/caught';
import type { Oid } from '../../git/git';
import { wordsInTree } from '../../git/objects';
import { codeOf, isImport, relatedEndings } from '../../placement/reach/sourceText';
import { declaredIn, type Versions } from './checks';
import type { ConflictedMerge } from './proposal';
import { namesIn } from './text';

const SHORTEST_NAME = 3;
const MOST_SEARCHED = 60;
const PROSE = /\.(md|rst|txt|adoc|ya?ml|json|toml|cfg|ini|xml|properties|mod|html)$|^[^.]*$/;
/** Calls, members, constants, types and imports. A variable of its own is none of these. */
const USED = /(?<!\w)[A-Za-z_]\w*(?=\(|::)|(?<=\.|->|::|@)[A-Za-z_]\w*|(?<![\w$])[A-Z]\w*/g;

/** The lines of the result that the target did not have. */
function newLines({ target, result }: Versions): string[] {
  const old = new Set(target);
  return result.filter((line) => !old.has(line));
}

/** The names that the file alone cannot vouch for: `lost` were in its base, and `unknown` may be anywhere. */
export function foreignNames(path: string, versions: Versions): { lost: string[]; unknown: string[] } {
  if (PROSE.test(posix.basename(path))) return { lost: [], unknown: [] };
  const lines = codeOf(newLines(versions));
  const [inBase, inTarget] = [
    new Set(namesIn(codeOf(versions.base).join('\n'))),
    new Set(namesIn(versions.target.join('\n'))),
  ];
  const assigned = lines.flatMap((line) => /^\s*(?:self\.|this\.)?(\w+) *(?::[^=]*)?=[^=]/.exec(line)?.[1] ?? []);
  const declared = new Set([...assigned, ...lines.flatMap((line) => (isImport(line) ? [] : (declaredIn(line) ?? [])))]);
  const imported = new Set(namesIn(lines.filter(isImport).join('\n')));
  const isForeign = (name: string): boolean =>
    name.length >= SHORTEST_NAME && !inTarget.has(name) && !declared.has(name);
  const used = new Set([...(lines.join('\n').match(USED) ?? []), ...imported]);
  const members = new Set(lines.join('\n').match(/(?<=\.|->|::)\w+/g));
  const foreign = [...new Set(namesIn(lines.join('\n')))].filter(isForeign);
  // A member belongs to another file's type, and an import brings its name along.
  const lost = foreign.filter((name) => inBase.has(name) && !members.has(name) && !imported.has(name));
  return { lost, unknown: foreign.filter((name) => used.has(name) && !lost.includes(name)) };
}

/** Those of the names that the other side's files have, and the target's lack. A name that neither has is a library's. */
export async function missingFrom(
  { git, tree, base, conflicts }: ConflictedMerge,
  path: string,
  names: string[],
): Promise<string[]> {
  if (!names.length || names.length > MOST_SEARCHED) return names;
  const extensions = relatedEndings(path);
  // A search must not make a partial clone fetch every file. There, the names count as missing.
  const search = (where: Oid, words: string[], except: string[]): Promise<Set<string> | undefined> =>
    wordsInTree(git.with({ online: false }), where, words, { endings: extensions }, except).catch(goOnWith(undefined));
  // Git's result has the change's other files, but a conflicted one has both sides.
  const inTarget = await search(tree, names, [...conflicts.keys()]);
  const lacking = names.filter((name) => !inTarget?.has(name));
  const inBase = inTarget && base && lacking.length ? await search(base, lacking, []) : undefined;
  return lacking.filter((name) => !inBase || inBase.has(name));
}
