// Changes `.branchwise.json`, keeping its other keys and its comments.
import { applyEdits, modify, parse } from 'jsonc-parser';
import { lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { badInput, refusal } from '../../git/errors';
import { decodeText } from '../../util/decode';
import type { Layout } from '../layout';
import { POLICY_FILE } from './file';
import { POLICY_VERSION } from './keys';
import { parsePolicy } from './parser';

/** Writes the work tree's copy. Returns what the user has to do for it to count. */
export function addToPolicy(layout: Layout, key: 'keepNewer' | 'declined' | 'retired', values: unknown[]): string {
  const path = join(layout.repository.root, POLICY_FILE);
  const stat = lstatSync(path, { throwIfNoEntry: false });
  if (stat && !stat.isFile()) throw refusal(`${POLICY_FILE} is not a plain file.`, 'Replace it with one.');
  const existing = stat ? decodeText(readFileSync(path)) : (layout.team.text ?? '');
  if (parsePolicy(existing).problems.length)
    throw badInput(`${POLICY_FILE} has a problem, so it was not changed.`, 'Fix that first.').offering('openPolicy');
  let text = existing.trim() ? existing : `{\n  "version": ${POLICY_VERSION}\n}\n`;
  const listed = new Set<string>((parse(text)?.[key] ?? []).map((value: unknown) => JSON.stringify(value)));
  for (const value of values.filter((each) => !listed.has(JSON.stringify(each))))
    text = applyEdits(text, modify(text, [key, -1], value, { formattingOptions: { insertSpaces: true, tabSize: 2 } }));
  writeFileSync(path, text);
  return `Commit ${POLICY_FILE}${layout.defaultBranch ? ` on ${layout.defaultBranch}` : ''} to share it with the team.`;
}

/** The text of a file that pins the layout. Other keys and comments in `existing` are kept. */
export function policyText({ flow, integration }: Pick<Layout, 'flow' | 'integration'>, existing = ''): string {
  // A git-flow release will be gone soon.
  const lasting = integration.filter(({ isOpenRelease }) => !isOpenRelease);
  const isLasting = (name: string): boolean => lasting.some((branch) => branch.name === name);
  const branches = lasting.map(({ name, role, retired, mergesInto }) =>
    retired ? { name, retired } : { name, role, mergesInto: mergesInto.filter(isLasting) },
  );
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return Object.entries({ version: POLICY_VERSION, flow, branches }).reduce(
    (text, [key, value]) => applyEdits(text, modify(text, [key], value, { formattingOptions })),
    existing.trim() ? existing : '{}\n',
  );
}
