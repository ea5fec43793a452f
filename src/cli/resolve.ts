// Prints the proposals of a stopped operation, and takes those that the user names.
import { relative, resolve as resolvePath, sep } from 'node:path';
import type { Conflict } from '../conflicts/conflicts';
import { changeWorkTree } from '../conflicts/door';
import { applyProposal, describeAccepted } from '../conflicts/proposals/accept';
import { diffsOf, leftOutDiff } from '../conflicts/proposals/diffs';
import { sureness, type Proposal } from '../conflicts/proposals/proposal';
import { diffOfBlobs } from '../git/diff';
import { badInput } from '../git/errors';
import { resolveJson } from '../json/conflicts';
import { withLock } from '../operations/engine/lock';
import { savedFile } from '../uncommitted/saved';
import { pathsOf } from '../util/lists';
import { shellWord } from '../util/shellWord';
import { listed } from '../util/words';
import { parse, usageError } from './arguments';
import { open } from './repository';
import { print, printJson, type ExitCode } from './terminal';
import { readWaiting, type Waiting } from './waiting';

/** A path may be given from the current folder, or from the top as the stop names it. */
function conflictAt(given: string, { git, conflicts: { files } }: Waiting, root: string): Conflict {
  const forms = [git.cwd, root].map((top) => relative(top, resolvePath(given)).replaceAll(sep, '/'));
  const [conflict] = [...forms, given].flatMap((form) => files.filter(({ path }) => path === form));
  if (conflict) return conflict;
  throw badInput(`${given} is not in conflict.`, `The conflicts are in ${listed(pathsOf(files))}.`);
}

const proposalOf = ({ proposals }: Waiting, { path }: Conflict): Proposal | undefined =>
  proposals.find((each) => each.path === path);

async function show(waiting: Waiting, conflict: Conflict): Promise<void> {
  const {
    git,
    conflicts: { situation },
  } = waiting;
  const { path, resolved } = conflict;
  const proposal = proposalOf(waiting, conflict);
  if (!proposal) return print(`${path}: no proposal.\n`);
  print(`${path} (${sureness(proposal)}${resolved ? ', resolved already' : ''}): ${proposal.why}`);
  const diffs = await diffsOf(git, { situation, conflict }, proposal);
  if (!diffs.length) print(`${situation.ours.name} stays as it is, without this:`);
  for (const { path: name, from, to } of diffs.length ? diffs : [leftOutDiff(conflict)])
    print(
      `--- ${from ? `a/${name}` : '/dev/null'}\n+++ ${to ? `b/${name}` : '/dev/null'}\n${await diffOfBlobs(git, from, to)}`,
    );
}

async function accept(waiting: Waiting, chosen: Conflict[]): Promise<void> {
  const {
    git,
    conflicts: { situation },
  } = waiting;
  const without = chosen.find((conflict) => !proposalOf(waiting, conflict));
  if (without) throw badInput(`There is no proposal for ${without.path}.`, 'Nothing was changed. Resolve it by hand.');
  await changeWorkTree(git, 'taking a proposal', async (kept) => {
    for (const conflict of chosen) {
      const proposal = proposalOf(waiting, conflict);
      if (!proposal) continue;
      await applyProposal({ kept, git, situation, conflict }, proposal, true);
      const saved = kept.copyOf(conflict.path);
      print(`${describeAccepted(proposal)}${saved ? ` Your edits are in ${savedFile(saved, conflict.path)}.` : ''}`);
    }
  });
}

export async function resolve(args: string[]): Promise<ExitCode> {
  const { values, positionals } = parse('resolve', args);
  if (values.accept && !positionals.length) throw usageError('--accept needs the paths whose proposals to take.');
  const repository = await open();
  const before = await readWaiting(repository, values.branches);
  const named = [...new Set(positionals.map((path) => conflictAt(path, before, repository.root)))];
  const shown = named.length ? named : before.conflicts.files.filter(({ resolved }) => !resolved);
  if (values.accept) await withLock(repository, () => accept(before, named));
  else for (const conflict of shown) await show(before, conflict);

  const { git, conflicts, proposals } = values.accept ? await readWaiting(repository, values.branches) : before;
  const left = conflicts.files.filter(({ resolved }) => !resolved);
  const offered = (values.accept ? left : shown).filter(
    (conflict) => !conflict.resolved && proposalOf(before, conflict),
  );
  if (!left.length) print('No conflicts are left. Run "git branchwise continue".');
  else if (values.accept) print(`Still in conflict: ${listed(pathsOf(left))}.`);
  else if (offered.length)
    print(
      `To take ${offered.length > 1 ? 'them' : 'it'}: git branchwise resolve --accept ${offered.map(({ path }) => shellWord(path.replace(/^-/, './-'))).join(' ')}`,
    );
  const files = values.accept ? left : shown;
  printJson(resolveJson(git, { ...conflicts, files }, proposals, values.accept ? pathsOf(named) : []));
  return 0;
}
