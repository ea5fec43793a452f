import { lines, Repo } from './repo';

/** A project with 1.0 and 2.0 cut from main, whose changes each edit one line of app.js. */
export class Backporting {
  readonly repo = Repo.from('backporting', () => {
    const repo = Repo.init('main');
    repo.commit('Start', { 'app.js': lines({}, 60), 'CHANGELOG.md': '# Changes\n', 'docs/guide.md': lines() });
    repo.branch('1.0').commit('Add extras', { 'extras.js': lines({}, 20, 'extra') });
    return repo.branch('2.0').write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': '{\n  // Ours\n  "flow": "backport",\n  "branches": ["1.0", "2.0", "main"]\n}\n',
    });
  });

  edit(message, line, { path = 'app.js', on = 'main', text = `const fixed${line} = 0;`, more = {} } = {}) {
    const changed = this.repo
      .show(`${on.split(':').at(-1)}:${path}`)
      .split('\n')
      .with(line - 1, text);
    return this.repo.commitOn(on, message, { [path]: changed.join('\n'), ...more });
  }

  /** Merges a pull request with one commit for each line. */
  request(number, title, ...changed) {
    this.repo.branch(`pr-${number}`);
    for (const line of changed) this.edit(`${title}, part ${line}`, line, { on: `pr-${number}` });
    this.repo.git(
      'merge',
      '-q',
      '--no-ff',
      '-m',
      `Merge pull request #${number} from dev/pr\n\n${title}`,
      `pr-${number}`,
    );
    this.repo.git('branch', '-d', `pr-${number}`);
    return this.repo.oid('main');
  }

  /** Tags the branch after a commit of its own, as a release does. */
  release(tag, on = '2.0') {
    this.repo.git('tag', tag, this.repo.commitOn(on, `Release ${tag}`, { VERSION: `${tag}\n` }));
  }

  pick(commit, on, ...options) {
    this.repo.on(on).git('cherry-pick', '-m', '1', ...options, commit);
    return this.repo.on('main').oid(on);
  }
}
