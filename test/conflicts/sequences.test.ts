// Drawn sequences of the Conflicts view's actions. Nothing that the user typed is lost, and the view tells the truth.
import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readConflicts } from '../../src/conflicts/conflicts';
import { changeWorkTree } from '../../src/conflicts/door';
import { abortSituation, canContinue, canSkip, continueSituation, skipSituation } from '../../src/conflicts/finish';
import { acceptSure, applyProposal, rejectProposal, startFileAgain } from '../../src/conflicts/proposals/accept';
import { proposeForStopped } from '../../src/conflicts/proposals/stopped';
import { acceptSide, keepBoth, markResolved, takeStage, unmarkForMergeEditor } from '../../src/conflicts/resolve';
import { isKind } from '../../src/git/errors';
import { Runner } from '../../src/operations/engine/runner';
import { distinctCopies, savedFile } from '../../src/uncommitted/saved';
import { drawing, open } from '../support/core';
import { KINDS, OPERATIONS, stopped } from '../support/stops';

const TYPED = /^typed \d+\.\n/gm;
const MARKER = /^(<{7,}|>{7,}) /m;
const FIRST_CONFLICT = /^<{7,} .*\n[^]*?^>{7,} .*\n/m;

const isFile = (path) => !!lstatSync(path, { throwIfNoEntry: false })?.isFile();
const nth = (list, n) => list[n % list.length];

/** A person in front of the Conflicts view. Nothing is remembered between two actions but what they have typed. */
class User {
  typed = [];
  /** Text in editors, by path. */
  unsaved = new Map();
  /** What git made of the files that do not conflict, and the proposals rejected, at this stop. */
  stop;

  constructor(readonly repo) {}

  async reload() {
    const repository = await open(this.repo);
    const conflicts = await readConflicts(repository.git, repository.gitDir);
    Object.assign(this, { repository, conflicts, runner: new Runner(repository) });
    const key = JSON.stringify(conflicts?.situation);
    if (conflicts && this.stop?.key !== key) this.stop = { key, rejected: new Set(), automatic: this.staged() };
    if (conflicts) assert.deepEqual(new Set(conflicts.choices.rejected), this.stop.rejected);
    return conflicts;
  }

  staged(tree?) {
    const listing = this.repo.git(...(tree ? ['ls-tree', '-r', tree] : ['ls-files', '--stage']));
    const entries = [...listing.matchAll(/^\d+ (?:blob )?(\w+)(?: 0)?\t(.*)$/gm)];
    return new Map(entries.map(([, oid, path]) => [path, oid]));
  }

  line() {
    this.typed.push(`typed ${this.typed.length}.\n`);
    return this.typed.at(-1);
  }

  type(n, how) {
    const paths = [...this.conflicts.files.map(({ path }) => path), 'app.js', 'clean.js', 'other.js'];
    const path = how === 'new' ? `new-${this.typed.length}.js` : nth(paths, n);
    if (how !== 'new' && !isFile(join(this.repo.path, path))) return;
    const before = this.unsaved.get(path) ?? (how === 'new' ? '' : this.repo.read(path));
    const [block] = FIRST_CONFLICT.exec(before) ?? [];
    let text = `${before.replace(/[^\n]$/, '$&\n')}${this.line()}`;
    if (block && how === 'resolve')
      text = before.replace(block, [block.match(TYPED) ?? [], this.typed.at(-1)].flat().join(''));
    if (block && how === 'within') text = before.replace(/^={7,}\n/m, `$&${this.typed.at(-1)}`);
    if (how === 'unsaved' || this.unsaved.has(path)) this.unsaved.set(path, text);
    else this.repo.write({ [path]: text });
    if (how === 'staged') this.repo.git('add', '--', path);
  }

  /** As in the editor: what is unsaved goes through the door, and is then saved or, in a merge editor, dropped. */
  async act(work, dropsUnsaved = false) {
    const unsaved = [...this.unsaved].map(([path, text]) => ({ path, content: Buffer.from(text) }));
    const inside = (kept) => {
      if (!dropsUnsaved) this.repo.write(Object.fromEntries(this.unsaved));
      this.unsaved.clear();
      return work(kept);
    };
    return changeWorkTree(this.repository.git, 'a drawn action', inside, unsaved).catch((error) => {
      if (!isKind(error, 'refused')) throw error;
    });
  }

  onFile(n, work) {
    const { situation, files } = this.conflicts;
    if (files.length)
      return this.act((kept) => work({ kept, git: kept.git, situation, conflict: nth(files, n) }), n > 6);
  }

  proposals() {
    return proposeForStopped(this.repository, this.repository.git, this.conflicts, { isUpwards: false, between: [] });
  }

  apply(n, marksResolved) {
    return this.onFile(n, async (file) => {
      const proposal = (await this.proposals()).find(({ path }) => path === file.conflict.path);
      if (proposal && !this.stop.rejected.has(proposal.path)) await applyProposal(file, proposal, marksResolved);
    });
  }

  /** The merge editor throws away a text that still has markers. */
  openMergeEditor(n) {
    return this.onFile(n, async (file) => {
      const { path } = file.conflict;
      const read = () => (isFile(join(this.repo.path, path)) ? this.repo.read(path) : '');
      const typed = read().match(TYPED);
      if (!MARKER.test(read())) return;
      if (await unmarkForMergeEditor(file)) assert.deepEqual(read().match(TYPED), typed);
      else assert.ok(!typed || file.kept.copyOf(path), `${path} would start anew unasked`);
      if (MARKER.test(read())) this.repo.write({ [path]: 'the base\n' });
    });
  }

  async goOn(unstaged) {
    const { conflicts, runner, repo } = this;
    if (conflicts.files.some(({ resolved }) => !resolved) || !canContinue(conflicts.situation)) return;
    const [head, branch] = [repo.oid('HEAD'), repo.current];
    const rows = [...conflicts.files, ...conflicts.choices.applied.flatMap(({ files }) => files)].map(
      ({ path }) => path,
    );
    let shown;
    await this.act(async (kept) => {
      const working = (path) => (isFile(join(repo.path, path)) ? repo.git('hash-object', '--', path) : undefined);
      const [index, files] = [this.staged(), new Map(rows.map((path) => [path, working(path)]))];
      shown = new Map(
        rows.map((path) => [path, (unstaged === 'include' && index.has(path) && files.get(path)) || index.get(path)]),
      );
      if (runner.journal.open()) await runner.resume({ unstaged });
      else await continueSituation(kept, conflicts, { unstaged });
    });
    const [commit] = repo.git('rev-list', '--first-parent', '--reverse', `${head}..${branch || 'HEAD'}`).split('\n');
    if (!commit) return;
    const subject = repo.git('log', '-1', '--format=%s', commit);
    assert.match(subject, /^(#42 Theirs|Later|Merge branch .*)$/);
    // The commit that waited came to nothing, and this is the next one.
    if (subject === 'Later' && !rows.includes('later.js')) return;
    this.assertCommitted(commit, shown);
  }

  /** The rows are committed as they were shown, and any other file as git made it, but for what was typed there. */
  assertCommitted(commit, shown) {
    const { repo, stop } = this;
    const tree = this.staged(commit);
    for (const path of new Set([...tree.keys(), ...stop.automatic.keys(), ...shown.keys()])) {
      const [oid, automatic] = [tree.get(path), stop.automatic.get(path)];
      const text = oid && oid !== automatic ? repo.show(oid) : '';
      assert.doesNotMatch(text, MARKER, `${path} was committed with markers`);
      if (shown.has(path)) assert.equal(oid, shown.get(path), `${path} is not as its row showed it`);
      else if (oid !== automatic)
        assert.equal(
          text.replace(TYPED, ''),
          automatic ? repo.show(automatic).replace(TYPED, '') : '',
          `${path} has changed unseen`,
        );
    }
  }

  skip(dropsUnsaved) {
    const { runner, conflicts } = this;
    if (runner.journal.open()) return this.act(() => runner.skip(), dropsUnsaved);
    if (canSkip(conflicts.situation)) return this.act((kept) => skipSituation(kept, conflicts.situation), dropsUnsaved);
  }

  async abort(dropsUnsaved) {
    const { runner, conflicts, repo } = this;
    await this.act((kept) => (runner.journal.open() ? runner.abort() : abortSituation(kept, conflicts)), dropsUnsaved);
    assert.equal(await this.reload(), undefined, 'git is still stopped');
    const changes = repo.git('diff', 'HEAD', '--unified=0').match(/^[-+](?!--|\+\+).*/gm) ?? [];
    assert.deepEqual(
      changes.filter((line) => !/^\+typed/.test(line)),
      [],
      'the abort has left a part of the operation',
    );
  }

  async assertNothingLost() {
    const { repo } = this;
    const files = readdirSync(repo.path, { recursive: true, encoding: 'utf8' }).filter(
      (path) => !/^\.git\b/.test(path),
    );
    const copies = await distinctCopies(join(repo.path, '.git'), Infinity);
    const places = [
      ...files.map((path) => join(repo.path, path)),
      ...copies.map(({ saved, path }) => savedFile(saved, path)),
    ];
    const everything = [
      ...places.filter(isFile).map((file) => readFileSync(file, 'utf8')),
      ...this.unsaved.values(),
      `${repo.git('log', '--branches', 'HEAD', '--patch', '--text', '-m')}\n`,
    ].join('');
    assert.deepEqual(
      this.typed.filter((line) => !everything.includes(line)),
      [],
    );
  }
}

const ACTIONS = {
  append: (user, n) => user.type(n, 'append'),
  'resolve one by hand': (user, n) => user.type(n, 'resolve'),
  'type within a conflict': (user, n) => user.type(n, 'within'),
  'type and stage': (user, n) => user.type(n, 'staged'),
  'type without saving': (user, n) => user.type(n, 'unsaved'),
  'make a file': (user, n) => user.type(n, 'new'),
  'accept a side': (user, n) => user.onFile(n, (file) => acceptSide(file, n % 4 < 2 ? 2 : 3)),
  'take a stage': (user, n) => user.onFile(n, (file) => takeStage(file, nth([1, 2, 3], n))),
  'keep both': (user, n) => user.onFile(n, keepBoth),
  'accept a proposal': (user, n) => user.apply(n, true),
  'edit a proposal': (user, n) => user.apply(n, false),
  'accept the sure ones': (user) =>
    user.act(async (kept) => {
      const taken = await acceptSure(kept, user.conflicts, await user.proposals());
      assert.ok(!taken.some(({ path }) => user.stop.rejected.has(path)), 'a rejected proposal was taken');
    }),
  'reject a proposal': (user, n) =>
    user.onFile(n, (file) => rejectProposal(file).then(() => user.stop.rejected.add(file.conflict.path))),
  restore: (user, n) =>
    user.onFile(n, (file) => startFileAgain(file).then(() => user.stop.rejected.delete(file.conflict.path))),
  'mark as resolved': (user, n) => user.onFile(n, markResolved),
  'open the merge editor': (user, n) => user.openMergeEditor(n),
  'settle the rest and continue': async (user, n) => {
    const { situation, files } = user.conflicts;
    await user.act(async (kept) => {
      for (const conflict of files.filter(({ resolved }) => !resolved))
        await acceptSide({ kept, git: kept.git, situation, conflict }, n % 4 < 2 ? 2 : 3);
    });
    if (await user.reload()) await user.goOn(n % 2 ? 'include' : 'leave');
  },
  skip: (user, n) => user.skip(n > 6),
  abort: (user, n) => user.abort(n > 6),
};
const ENDINGS = ['settle the rest and continue', 'skip', 'abort'];

const drawn = (names) => fc.tuple(fc.constantFrom(...names), fc.nat(9));
/** Without a bias, so that a few dozen samples spread over all the kinds. */
const sequences = fc.noBias(
  fc.record({
    operation: fc.constantFrom(...Object.keys(OPERATIONS)),
    kind: fc.constantFrom(...Object.keys(KINDS)),
    actions: fc.array(drawn(Object.keys(ACTIONS).filter((name) => name !== 'abort')), { minLength: 2, maxLength: 8 }),
    ending: drawn([ENDINGS[0], ...ENDINGS]),
  }),
);

describe('drawn sequences of actions on conflicts', () => {
  it('lose no typed line, and commit what the view showed', async function () {
    if (process.env.BRANCHWISE_RUNS) this.timeout(0);
    const property = fc.asyncProperty(sequences, async ({ operation, kind, actions, ending }) => {
      // Git itself gives up halfway there, with no conflict.
      fc.pre(operation !== 'am' || kind !== 'file and folder');
      const user = new User(undefined);
      const stageOwnWork = (repo) => {
        const edited = (path) => ({ [path]: `${repo.read(path)}${user.line()}` });
        repo.stage({ ...edited('clean.js'), ...edited('other.js'), 'mine.js': user.line() });
      };
      const repo = await stopped(operation, kind, stageOwnWork);
      const stagedBefore = [...user.typed];
      Object.assign(user, { repo });
      for (const [name, n] of [...actions, ending]) {
        if (!(await user.reload())) break;
        await ACTIONS[name](user, n);
      }
      await user.assertNothingLost();
      for (const line of stagedBefore)
        assert.ok(repo.git('diff', '--cached').includes(line.trim()), `${line} is unstaged`);
      rmSync(repo.path, { recursive: true });
    });
    await fc.assert(property, drawing(30));
  });
});
