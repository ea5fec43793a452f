// npm run bench [-- PATH [BRANCH…] | --large]: prints ratios from one run. A given repository is only read.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { main, node, root } from '../scripts/lib/run.mjs';
import { generate } from './generate.mjs';

const SIZE = { commits: 83_000, branches: 650, since: 0.2 };
const CLI = join(root, 'dist/cli.js');
const scratch = mkdtempSync(join(tmpdir(), 'branchwise-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const identity = {
  GIT_AUTHOR_NAME: 'A',
  GIT_AUTHOR_EMAIL: 'a@example.com',
  GIT_COMMITTER_NAME: 'A',
  GIT_COMMITTER_EMAIL: 'a@example.com',
};
// Extra certificates slow every start of Node, which would flatter the ratios.
const env = { ...process.env, ...identity, NODE_EXTRA_CA_CERTS: undefined };

const git = (cwd, args, input) =>
  execFileSync('git', args, { cwd, env, input, maxBuffer: 1 << 30, stdio: 'pipe' })
    .toString()
    .trim();
const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
const median = (rounds, column) =>
  quantile(
    rounds.map((round) => round[column]),
    0.5,
  );
const row = (name, value, detail = '') => console.log(`  ${name.padEnd(44)}${String(value).padEnd(10)}${detail}`);
const ratio = (name, ms, base) =>
  row(name, `${(ms / base).toFixed(2)}×`, `${Math.round(ms)} ms against ${Math.round(base)} ms`);

function time(cwd, program, args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
  if (status > 1) throw new Error(`${program} ${args.join(' ')}: ${stderr}`);
  return performance.now() - started;
}

const inProcess = (mode, cwd) =>
  JSON.parse(execFileSync(process.execPath, [join(scratch, 'refresh.js'), mode, cwd], { env }));

/** A repository with the same branches and tags that borrows the other's objects. */
function borrow(path) {
  const folder = join(scratch, 'borrowed');
  git(scratch, ['init', '-q', '--template=', '-b', git(path, ['symbolic-ref', '--short', 'HEAD']), folder]);
  writeFileSync(
    join(folder, '.git/objects/info/alternates'),
    `${git(path, ['rev-parse', '--path-format=absolute', '--git-path', 'objects'])}\n`,
  );
  git(
    folder,
    ['update-ref', '--stdin'],
    `${git(path, ['for-each-ref', '--format=create %(refname) %(objectname)', 'refs/heads', 'refs/tags'])}\n`,
  );
  git(folder, ['pack-refs', '--all']);
  return folder;
}

function measureRefresh(cwd, rounds) {
  git(cwd, ['reset', '-q', '--hard']);
  console.log(
    `\n${git(cwd, ['rev-list', '--count', '--branches'])} commits, ${git(cwd, ['branch']).split('\n').length} branches`,
  );
  const forgetEvidence = () => rmSync(join(cwd, '.git/branchwise/cache'), { recursive: true, force: true });
  // These are timed in turns, so that noise hits all.
  const turns = Array.from({ length: rounds }, () => {
    forgetEvidence();
    return [
      time(cwd, 'git', ['rev-list', '--parents', '--branches']),
      time(cwd, process.execPath, [CLI, 'status', '--json']),
      time(cwd, process.execPath, [CLI, 'status', '--json']),
    ];
  });
  const [walk, first, status] = [0, 1, 2].map((i) => median(turns, i));
  ratio('cold status / full walk', status, walk);
  ratio('the first in a clone / full walk', first, walk);
  forgetEvidence();
  const { cold, warm, blockedMs, megabytes } = inProcess('refresh', cwd);
  ratio('refresh after one commit / first refresh', warm.ms, cold.ms);
  row('git processes, first and after one commit', `${cold.processes}, ${warm.processes}`);
  row('longest block of the event loop', `${Math.round(blockedMs)} ms`);
  row('peak memory', `${Math.round(megabytes)} MB`);
  return { status, megabytes };
}

function measureLearning(cwd) {
  const { first, next, blockedMs, megabytes } = inProcess('learn', cwd);
  row('learn, the first time', `${(first.ms / 1000).toFixed(1)} s`, `${first.processes} git processes`);
  ratio('learn after one commit / the first time', next.ms, first.ms);
  row('  longest block of the event loop', `${Math.round(blockedMs)} ms`);
  row('  peak memory', `${Math.round(megabytes)} MB`);
}

/** The mainline gains one commit after another, each of which reverses the one before. */
function measureCatchingUp(cwd) {
  const start = git(cwd, ['rev-parse', 'HEAD']);
  const check = () => time(cwd, process.execPath, [CLI, 'check', '--json', 'HEAD']);
  time(cwd, process.execPath, [CLI, 'learn']);
  const turns = Array.from({ length: 5 }, () => {
    git(cwd, ['update-ref', 'HEAD', git(cwd, ['commit-tree', '-m', 'Fix a crash', '-p', 'HEAD', 'HEAD^^{tree}'])]);
    return [check(), check()];
  });
  git(cwd, ['update-ref', 'HEAD', start]);
  ratio('check after one more commit / again', median(turns, 0), median(turns, 1));
}

/** Only in a project that backports. */
function measureBoard(cwd) {
  const json = (...args) =>
    JSON.parse(execFileSync(process.execPath, [CLI, ...args, '--json'], { cwd, env, maxBuffer: 1 << 30 }));
  const { flow, integration } = json('status');
  if (flow !== 'backport') return;
  const cache = join(cwd, '.git/branchwise/cache');
  const without = (...names) => {
    for (const name of names) rmSync(join(cache, `${name}.json`), { force: true });
    return time(cwd, process.execPath, [CLI, 'backports', '--json']);
  };
  const ownFiles = ['backport-board', 'backport-paths', 'backport-commits'];
  const cold = without(...ownFiles, 'release-habits', 'commits');
  const learned = without(...ownFiles);
  const again = time(cwd, process.execPath, [CLI, 'backports', '--json']);
  // Without the finished board, it does what it would after a new commit.
  const warm = without('backport-board');
  const main = integration.find(({ role }) => role === 'mainline').name;
  const cherry = json('backports').branches.reduce((ms, name) => ms + time(cwd, 'git', ['cherry', name, main]), 0);
  ratio('backports, cold / git cherry on each branch', cold, cherry);
  ratio('  with the habits learned', learned, cherry);
  ratio('  after a branch has moved', warm, cherry);
  ratio('  when none has', again, cherry);
}

/** The newest branch is made again from where it was cut: the originals of its backports that apply cleanly. */
function measurePicks(cwd) {
  const { branches, changes } = JSON.parse(
    execFileSync(process.execPath, [CLI, 'backports', '--json'], { cwd, env, maxBuffer: 1 << 30 }),
  );
  const [branch] = branches;
  if (!branch) return;
  const [main, tip] = [git(cwd, ['branch', '--show-current']), git(cwd, ['rev-parse', branch])];
  const shipped = new Set(changes.filter((each) => each.branches[branch] === 'there').map(({ commit }) => commit));
  const own = git(cwd, ['rev-list', '--first-parent', '--reverse', `${branch}..${main}`]).split('\n');
  const start = git(cwd, ['rev-parse', `${own[0]}^`]);
  const commits = own
    .filter((oid) => shipped.has(oid))
    .flatMap((oid) => git(cwd, ['rev-list', '--no-merges', '--reverse', `${oid}^..${oid}`]).split('\n'));
  const clean = [];
  git(cwd, ['switch', '-qC', branch, start]);
  for (const oid of commits) {
    if (clean.length === 100) break;
    if (spawnSync('git', ['cherry-pick', oid], { cwd, env }).status) git(cwd, ['cherry-pick', '--abort']);
    else clean.push(oid);
  }
  const measure = (picks) => {
    git(cwd, ['switch', '-qC', branch, start]);
    const byHand = time(cwd, 'git', ['cherry-pick', '-x', ...picks]);
    git(cwd, ['switch', '-q', main]);
    git(cwd, ['branch', '-f', branch, start]);
    const args = [CLI, 'pick-down', ...picks, '--to', branch, '--yes', '--branches', `${branch},${main}`];
    return [time(cwd, process.execPath, args), byHand];
  };
  if (clean.length >= 30) {
    const rounds = Array.from({ length: 3 }, () => measure(clean.slice(0, 30)));
    ratio('30 clean picks / git cherry-pick -x', median(rounds, 0), median(rounds, 1));
    ratio(`${clean.length} picks / a tenth of them`, measure(clean)[0], measure(clean.slice(0, clean.length / 10))[0]);
  }
  git(cwd, ['switch', '-q', main]);
  git(cwd, ['branch', '-f', branch, tip]);
}

/** The board's first needed changes that conflict. */
function measureProposals(cwd) {
  const { ms } = inProcess('proposals', cwd);
  if (!ms.length) return;
  for (const [name, times] of [
    ['proposing', ms.map(([plain]) => plain)],
    ['verifying', ms.map(([, verified, plain]) => verified - plain)],
  ]) {
    row(`${name}, median of ${ms.length} backports`, `${Math.round(quantile(times, 0.5))} ms`);
    row('  the slowest', `${Math.round(Math.max(...times))} ms`);
  }
}

/** Stages a one-line fix in each of 40 files in turn. */
function measureCheck(cwd) {
  const files = git(cwd, ['ls-files', '*.c', '*.php', '*.py', '*.ts', '*.js', '*.rb', '*.java', '*.go', '*.rs'])
    .split('\n')
    .filter((file) => file && !/test/i.test(file));
  const [bare, checks] = [[], []];
  for (let i = 0; i < 40 && files.length; i++) {
    const file = files[Math.floor((i * files.length) / 40)];
    const lines = readFileSync(join(cwd, file), 'utf8').split('\n');
    writeFileSync(join(cwd, file), lines.with(lines.length >> 1, 'mended = 1;').join('\n'));
    git(cwd, ['add', '--', file]);
    bare.push(time(cwd, process.execPath, ['-e', '0']));
    checks.push(time(cwd, process.execPath, [CLI, 'check', '--json', '-m', 'Fix a crash']));
    git(cwd, ['checkout', 'HEAD', '--', file]);
  }
  const start = quantile(bare, 0.5);
  ratio('check, median / node -e 0', quantile(checks, 0.5), start);
  ratio('check, 95th percentile / node -e 0', quantile(checks, 0.95), start);
  for (const [name, contents] of [
    ['5,000 files', numbered(5000, 'new')],
    ['a 50 MB file', { 'large.txt': 'a line\n'.repeat(50e6 / 7) }],
  ]) {
    stage(cwd, contents);
    ratio(`"too large" for ${name} / node -e 0`, time(cwd, process.execPath, [CLI, 'check', '-m', 'Fix']), start);
    git(cwd, ['reset', '-q', '--hard']);
  }
}

const numbered = (length, text) =>
  Object.fromEntries(Array.from({ length }, (_, i) => [`many/${i}.txt`, `${text} ${i}\n`]));

function stage(cwd, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  git(cwd, ['add', '--all']);
}

function measureConflicts() {
  const cwd = join(scratch, 'conflicts');
  git(scratch, ['init', '-q', '--template=', '-b', 'base', cwd]);
  for (const side of ['base', 'theirs', 'ours']) {
    if (side !== 'base') git(cwd, ['switch', '-q', '-c', side, 'base']);
    stage(cwd, {
      ...numbered(2000, side),
      'large.txt': `${`${'a long line '.repeat(8)}\n`.repeat(1e8 / 97)}${side}\n`,
    });
    git(cwd, ['commit', '-q', '-m', side]);
  }
  spawnSync('git', ['merge', 'theirs'], { cwd, env });
  const { read, scan, blockedMs } = inProcess('conflicts', cwd);
  console.log('\n2,000 conflicted files and one of 100 MB');
  row('reading the conflicts', `${Math.round(read.ms)} ms`, `${read.processes} git processes`);
  row('finding the large file’s marker', `${Math.round(scan.ms)} ms`);
  row('longest block of the event loop', `${Math.round(blockedMs)} ms`);
}

/** Text on which a careless pattern takes minutes. Each has the target, the base and the change. */
function measureAwkwardText() {
  const hex = (last) => `${'0123456789abcdef'.repeat(12_500)}${last}`;
  const withData = (data, other) => `first = 1\ndata = "${data}"\nother = "${other}"\nlast = 2\n`;
  const pins = (early, late) =>
    Array.from({ length: 5000 }, (_, i) => `package${i}==${i < 2500 ? early : late}.${i}.1\n`).join('');
  console.log('\nThe preview of a conflict');
  for (const [name, path, versions] of [
    ['in a 200 KB line of hex', 'data.py', [withData(0, hex(1)), withData(0, hex(2)), withData(hex(3), hex(2))]],
    ['in a requirements.txt of 5,000 lines', 'requirements.txt', [pins(1, 1), pins(1, 2), pins(3, 2)]],
  ]) {
    const cwd = join(scratch, path);
    git(scratch, ['init', '-q', '--template=', '-b', 'main', cwd]);
    for (const text of versions) {
      stage(cwd, { [path]: text });
      git(cwd, ['commit', '-qm', 'Fix it']);
    }
    git(cwd, ['branch', '1.0', 'main~2']);
    const args = [CLI, 'pick-down', 'main', '--to', '1.0', '--dry-run', '--branches', '1.0,main'];
    row(name, `${Math.round(time(cwd, process.execPath, args))} ms`);
  }
}

/** A fix on the first branch is merged into the others, by Branchwise and by hand, without and with a hook. */
function measureCascade(cwd, [oldest, ...newer]) {
  git(cwd, ['config', 'gc.auto', '0']);
  git(cwd, ['switch', '-qf', oldest]);
  writeFileSync(join(cwd, 'a-fix.txt'), 'fixed\n');
  git(cwd, ['add', 'a-fix.txt']);
  git(cwd, ['commit', '-qm', 'Fix something']);
  const tips = newer.map((name) => git(cwd, ['rev-parse', name]));
  const fresh = (measure) => {
    newer.forEach((name, i) => git(cwd, ['branch', '-qf', name, tips[i]]));
    return measure();
  };
  const merges = newer.flatMap((name, i) => [
    ['switch', '-q', name],
    ['merge', '-q', '--no-edit', newer[i - 1] ?? oldest],
  ]);
  const byHand = () => [...merges, ['switch', '-q', oldest]].reduce((ms, args) => ms + time(cwd, 'git', args), 0);
  const product = () => time(cwd, process.execPath, [CLI, 'merge-up', '--from', oldest, '--yes']);
  const measure = (name) => {
    const rounds = Array.from({ length: 5 }, () => [fresh(product), fresh(byHand)]);
    ratio(`${name} / by hand`, median(rounds, 0), median(rounds, 1));
    row('  longest block of the event loop', `${Math.round(fresh(() => inProcess('cascade', cwd)).blockedMs)} ms`);
  };
  measure('merge-up');
  mkdirSync(join(cwd, '.git/hooks'), { recursive: true });
  writeFileSync(join(cwd, '.git/hooks/commit-msg'), '#!/bin/sh\n', { mode: 0o755 });
  measure('merge-up with a commit hook');
}

await main(async () => {
  node(['scripts/build.mjs']);
  const { build } = await import('esbuild');
  await build({
    entryPoints: [join(root, 'bench/refresh.ts')],
    outfile: join(scratch, 'refresh.js'),
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['@vscode/tree-sitter-wasm'],
  });
  process.env.NODE_PATH = join(root, 'node_modules');
  const [argument, ...branches] = process.argv.slice(2);
  const given = argument && argument !== '--large';
  const folder = given ? borrow(resolve(process.env.INIT_CWD ?? '.', argument)) : join(scratch, 'generated');
  if (branches.length) return measureCascade(folder, branches);
  if (!given) await generate(folder, SIZE);
  const small = measureRefresh(folder, 7);
  measureLearning(folder);
  measureCatchingUp(folder);
  measureBoard(folder);
  measureProposals(folder);
  measurePicks(folder);
  measureCheck(folder);
  if (!given) measureConflicts();
  if (!given) measureAwkwardText();
  if (argument !== '--large') return;
  await generate(join(scratch, 'large'), { ...SIZE, commits: SIZE.commits * 10, branches: SIZE.branches * 10 });
  const large = measureRefresh(join(scratch, 'large'), 3);
  ratio('cold status / the same at a tenth the size', large.status, small.status);
  row('peak memory / the same at a tenth the size', `${(large.megabytes / small.megabytes).toFixed(2)}×`);
});
