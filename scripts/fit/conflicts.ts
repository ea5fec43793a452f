// Draws real backports or merges upwards that conflicted, and prints one JSON line for each.
// Usage: tsx scripts/fit/conflicts.ts CLONES picks|merges OWNER/NAME:MAINLINE:OLDER_BRANCHES…
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareSubject, isTelling } from '../../src/workflow/copies/claims';
import { repositoryIn } from './projects';

const MOST = { cases: 25, tried: 500, files: 6, branches: 3 };
const [clones = '', kind, ...projects] = process.argv.slice(2);

const linesFrom = (cwd: string, ...args: string[]): string[] =>
  execFileSync('git', args, { cwd, maxBuffer: 2 ** 28 })
    .toString()
    .split('\n')
    .filter(Boolean);

function commitsOf(cwd: string, ...args: string[]): { oid: string; parents: string[]; title: string }[] {
  return linesFrom(cwd, 'log', '--format=%H%x00%P%x00%s', ...args).map((line) => {
    const [oid = '', parents = '', subject = ''] = line.split('\0');
    return { oid, parents: parents.split(' '), title: bareSubject(subject) };
  });
}

function conflictsOf(scratch: string, ours: string, theirs: string): string[] {
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ours, theirs];
  return spawnSync('git', args, { cwd: scratch }).stdout.toString().split('\0').slice(1).filter(Boolean);
}

/** A copy is known by its subject, which only one commit of the mainline may have. */
function* picksIn(clone: string, scratch: string, mainline: string, branches: string[]) {
  const originals = new Map<string, string | undefined>();
  for (const { oid, title } of commitsOf(clone, '--no-merges', '-n20000', mainline))
    originals.set(title, originals.has(title) ? undefined : oid);
  const copies = commitsOf(clone, '--no-merges', ...branches, `^${mainline}`);
  for (const { oid: result, parents, title } of copies) {
    const [original, [onto = '']] = [isTelling(title) && originals.get(title), parents];
    if (!original) continue;
    originals.delete(title);
    const identity = ['-c', 'user.name=A', '-c', 'user.email=a@example.com'];
    const [ours = '', theirs = ''] = [onto, original].flatMap((side) =>
      linesFrom(scratch, ...identity, 'commit-tree', `${side}^{tree}`, '-p', `${original}^`, '-m', side),
    );
    const paths = conflictsOf(scratch, ours, theirs);
    yield { paths, drawn: { original, onto, result, paths } };
  }
}

function* mergesIn(clone: string, scratch: string, mainline: string, branches: string[]) {
  const onOlder = new Set(linesFrom(clone, 'rev-list', '--first-parent', ...branches));
  for (const { oid: merge, parents } of commitsOf(clone, '--merges', '--first-parent', mainline, ...branches)) {
    const [newer = '', older = ''] = parents;
    if (!onOlder.has(older)) continue;
    const paths = conflictsOf(scratch, newer, older);
    yield { paths, drawn: { merge, older, newer, keptNewer: Object.fromEntries(paths.map((path) => [path, null])) } };
  }
}

for (const project of projects) {
  const [repo = '', mainline = '', pattern = ''] = project.split(':');
  const clone = repositoryIn(clones, repo).cwd;
  const scratch = mkdtempSync(join(tmpdir(), 'conflicts-'));
  linesFrom(scratch, 'init', '--quiet', '--bare');
  const [objects = ''] = linesFrom(clone, 'rev-parse', '--path-format=absolute', '--git-path', 'objects');
  writeFileSync(join(scratch, 'objects/info/alternates'), objects);
  const branches = linesFrom(clone, 'branch', '--sort=-committerdate', '--format=%(refname:short)')
    .filter((name) => name !== mainline && new RegExp(`^(${pattern})$`).test(name))
    .slice(0, MOST.branches);
  let [tried, found] = [0, 0];
  for (const { paths, drawn } of (kind === 'picks' ? picksIn : mergesIn)(clone, scratch, mainline, branches)) {
    if (paths.length && paths.length <= MOST.files && ++found) console.log(JSON.stringify({ repo, ...drawn }));
    if (++tried >= MOST.tried || found >= MOST.cases) break;
  }
  rmSync(scratch, { recursive: true });
}
