// Projects with a history of decisions, written with one git process for each batch.
import { DAY, lines, Repo } from './repo';

const PATHS = ['core/engine.js', 'ui/panel.js', 'docs/guide.md', 'test/engine.test.js'];
const LENGTH = 600;
const content = (changes) => lines(changes, LENGTH);

export class Project {
  readonly repo = Repo.init('main');
  private readonly edits = new Map<string, object>();
  private readonly started = new Set<string>();
  private readonly queued: [string, string, string, number][] = [];
  private script = '';
  private line = 10;
  private marks = 0;

  constructor(
    readonly flow: 'backport' | 'merge-up',
    readonly older: string[] = ['1.0'],
  ) {
    this.repo.commit('Start', Object.fromEntries(PATHS.map((path) => [path, content({})])));
    for (const name of older) this.repo.branch(name).commit(`Begin the work after ${name}`);
    this.repo.write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': JSON.stringify({ version: 1, flow, branches: [...older, 'main'] }),
    });
  }

  /** Changes one more line of the file, on main and as far back as `to`, in the way of the project's flow. */
  change(subject, path, to?) {
    const branches = [...this.older.slice(to ? this.older.indexOf(to) : Infinity), 'main'];
    const message = `${subject} in part ${(this.line += 3)}`;
    this.repo.clock += DAY;
    if (this.flow === 'backport') for (const branch of branches.toReversed()) this.commit(branch, message, path);
    else {
      for (const [i, branch] of branches.entries()) {
        const below = branches[i - 1];
        this.commit(branch, below ? `Merge branch '${below}' into ${branch}` : message, path, below && this.marks);
      }
    }
    return this;
  }

  /** As `change` in the backport flow, but the branch gets its copy only with the next `batch`. */
  queue(subject, path, branch, atOnce?) {
    this.change(subject, path, atOnce);
    this.queued.push([branch, `${subject} in part ${this.line}`, path, this.line]);
    return this;
  }

  batch() {
    for (const [branch, message, path, line] of this.queued.splice(0))
      this.commit(branch, message, path, undefined, line);
    return this;
  }

  private commit(branch, message, path, merged?, line = this.line) {
    const edits = { ...this.edits.get(branch + path), [line]: `const changed${line} = 0;` };
    this.edits.set(branch + path, edits);
    const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const from = this.started.has(branch) ? '' : `from ${this.repo.oid(branch)}\n`;
    this.started.add(branch);
    this.script += `commit refs/heads/${branch}\nmark :${++this.marks}\n`;
    this.script += `committer Test <test@example.com> ${(this.repo.clock += 60)} +0000\n${data(message)}${from}`;
    this.script += `${merged ? `merge :${merged}\n` : ''}M 644 inline ${path}\n${data(content(edits))}`;
  }

  /** Writes the changes so far, and checks main out. */
  write() {
    this.repo.feed(this.script, 'fast-import', '--quiet');
    this.repo.git('reset', '-q', '--hard');
    this.script = '';
    this.started.clear();
    return this.repo;
  }

  /** Stages a change to a line that every branch has, in place of whatever was staged. */
  stage(path) {
    this.repo.git('reset', '-q', '--hard');
    return this.repo.stage({ [path]: content({ ...this.edits.get(`main${path}`), 5: 'const value5 = 0;' }) });
  }
}

export const [CORE, UI, DOCS, TEST] = PATHS;

/** Fixes to the core and all docs go to 1.0. Fixes to the UI and to tests stay, as features do. */
export function choosy(flow: Project['flow'] = 'backport') {
  const project = new Project(flow);
  for (let round = 0; round < 16; round++) {
    project.change('Fix a crash', CORE, '1.0').change('Fix a crash', UI).change('Add an option', CORE);
    project.change('Explain the settings', DOCS, '1.0').change('Fix a failing test', TEST);
  }
  project.write();
  return project;
}
