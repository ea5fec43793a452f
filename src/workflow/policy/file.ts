import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from '../../git/repository';
import { decodeText } from '../../util/decode';
import { tipsOf, type Branch } from '../branches/branches';
import { parsePolicy, type ParsedPolicy } from './parser';

export const POLICY_FILE = '.branchwise.json';

export interface TeamPolicy extends ParsedPolicy {
  /** The branch that it was read from; missing for the work tree's copy. */
  branch?: string;
  text?: string;
}

function workTreeCopy(repository: Repository): Buffer | undefined {
  const path = join(repository.root, POLICY_FILE);
  // A link committed by a stranger could point at any file.
  return lstatSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path) : undefined;
}

/** The names of a branch's copies of the file: the local one, then the remote one. */
export const policyObjects = (branch?: Branch): string[] =>
  branch ? tipsOf(branch).map((tip) => `${tip}:${POLICY_FILE}`) : [];

/** The default branch's copy counts, so that old branches need none. On that branch, edits count at once. */
export function teamPolicy(repository: Repository, committed?: Buffer, branch?: string, current?: string): TeamPolicy {
  const own = branch === current || !committed ? workTreeCopy(repository) : undefined;
  const bytes = own ?? committed;
  if (!bytes) return { policy: {}, problems: [] };
  const text = decodeText(bytes);
  return { ...parsePolicy(text), text, branch: own ? undefined : branch };
}
