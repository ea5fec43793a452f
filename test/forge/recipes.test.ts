// Runs the commands of each recipe in docs/ci.md, and of action.yml, as they are written. The forge is a real Gitea for all.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { packCommandLine } from '../../scripts/lib/commandLinePackage.mjs';
import { ROOT } from '../support/core';
import { HostedProject, needsGitea } from '../support/gitea';
import { Repo, tempFolder } from '../support/repo';
import { shellIn } from '../support/shell';

const page = readFileSync(join(ROOT, 'docs/ci.md'), 'utf8');
const recipe = (heading) => parse(/```yaml\n([^`]*)/.exec(page.split(`# ${heading}\n`)[1])[1]);

/** A job's machine: an empty folder, no identity, no credentials, and a place of its own for global packages. */
class Machine {
  readonly repo = new Repo();
  readonly prefix = tempFolder();
  log = '';

  constructor(private readonly project: HostedProject) {}

  /** Returns the exit code. */
  run(script, variables = {}) {
    const own = {
      GIT_CONFIG_GLOBAL: '/dev/null',
      GIT_TERMINAL_PROMPT: '0',
      BRANCHWISE_TOKEN: undefined,
      npm_config_prefix: this.prefix,
      npm_config_offline: 'true',
    };
    const { code, out, err } = shellIn(this.repo)(`PATH=${this.prefix}/bin:$PATH\n${script}`, { ...own, ...variables });
    this.log += out + err;
    return code;
  }

  /** As actions/checkout does without persist-credentials. */
  checkOut(inputs, ref) {
    assert.equal(inputs['fetch-depth'], 0);
    cpSync(this.project.clone().path, this.repo.path, { recursive: true });
    this.repo.git('config', '--remove-section', 'credential');
    if (ref) this.repo.git('switch', '-q', '--detach', ref);
  }

  /** Up to the first step that fails. `context` has the value of each expression. */
  runSteps(steps, context, variables = {}) {
    const filled = (values = {}) =>
      Object.fromEntries(
        Object.entries(values).map(([key, value]) => [
          key,
          String(value).replace(
            /\$\{\{ (.*?) \}\}/g,
            (_, name) => context[name] ?? assert.fail(`${name} is not known`),
          ),
        ]),
      );
    for (const { uses, run, env, with: inputs } of steps) {
      let code = 0;
      if (run) {
        assert.doesNotMatch(run, /\$\{\{/, 'An expression in a script would let a branch’s name run as code.');
        code = this.run(run, { ...variables, ...filled(env) });
      } else if (uses.startsWith('actions/checkout@')) this.checkOut(inputs, context.ref);
      else {
        const path = join(this.repo.path, uses);
        const action = parse(readFileSync(join(path, 'action.yml'), 'utf8'));
        const given = filled({
          ...Object.fromEntries(Object.entries<{ default }>(action.inputs).map(([name, each]) => [name, each.default])),
          ...inputs,
        });
        const own = Object.fromEntries(Object.entries(given).map(([name, value]) => [`inputs.${name}`, value]));
        code = this.runSteps(action.runs.steps, { ...context, ...own }, { GITHUB_ACTION_PATH: path });
      }
      if (code) return code;
    }
    return 0;
  }
}

describe('the recipes for CI', () => {
  const tools = tempFolder();
  before(needsGitea);
  before(() => void packCommandLine(tools));

  /** Line 5 is another on 1.x, and the tests fail there once line 20 is fixed. */
  const withTools = () =>
    HostedProject.create((project) => {
      const { repo } = project;
      const test = 'test -z "$BRANCHWISE_TOKEN" && ! (grep -q "other 5" app.js && grep -q "fixed 20" app.js)';
      const files = {
        'package.json': JSON.stringify({ scripts: { test } }),
        'package-lock.json': '{"lockfileVersion": 3}',
      };
      for (const branch of ['1.x', '2.x', 'main']) repo.on(branch).commit('Add the tests', files);
      project.edit('Another way', 5, 'other', repo.on('1.x'));
      const [tarball] = readdirSync(tools);
      repo.on('main').commit('Keep Branchwise', { [`tools/${tarball}`]: readFileSync(join(tools, tarball)) });
    });

  const pushOf = (project, before, more = {}) => ({
    'github.server_url': project.gitea.url,
    'github.token': project.gitea.token,
    'secrets.BACKPORT_TOKEN': project.gitea.token,
    'github.event.before': before,
    'github.sha': project.repo.oid('main'),
    'inputs.request': '',
    ...more,
  });
  const titles = async (project, base) => (await project.requests(base)).map(({ title }) => title).sort();

  it('on GitHub backports all that a push has brought, and keeps one comment until the conflict is gone', async () => {
    const project = await withTools();
    const before = project.repo.oid('main');
    await project.landed('Fix "five" $(touch pwned)', 5, 'backport 1.x', 'backport/2.x');
    project.edit('Pushed without a request', 40);
    project.repo.git('push', '-q');
    await project.land(
      await project.ask(
        'Fix twenty',
        [
          ['Prepare', 15],
          ['Fix it', 20],
        ],
        { labels: ['backport 1.x'] },
      ),
      'rebase',
    );
    const workflow = recipe('GitHub Actions');
    assert.deepEqual(Object.keys(workflow.on), ['push', 'workflow_dispatch']);
    const job = (context) => {
      const machine = new Machine(project);
      return { code: machine.runSteps(workflow.jobs.backport.steps, context), log: machine.log, machine };
    };
    const comments = async (number) => (await project.api('GET', `issues/${number}/comments`)).map(({ body }) => body);

    const { code, log, machine } = job(pushOf(project, before));
    assert.equal(code, 1, log);
    assert.deepEqual(
      [await titles(project, '2.x'), await titles(project, '1.x')],
      [['Fix "five" $(touch pwned) (backport to 2.x)'], []],
    );
    assert.equal(machine.run(`grep -r ${project.gitea.token} . || test -e pwned`), 1);
    assert.match((await comments(2))[0], /`1\.x`: it applies, and its check fails/);
    const again = pushOf(project, '', { 'inputs.request': '1' });
    assert.equal(job(again).code, 1);
    const [comment, ...others] = await comments(1);
    assert.match(comment, /- `2\.x`: #3\n- `1\.x`: it conflicts in `app\.js`\n/);
    assert.deepEqual(others, []);

    const person = project.clone();
    const command = /^ {4}(git branchwise .*)/m.exec(comment)[1];
    assert.equal(shellIn(person)(`echo y | ${command}`, project.env).code, 1);
    person.stage({ 'app.js': person.show('origin/1.x:app.js').replace('other 5', 'both 5') });
    await project.cli(['continue'], { repo: person });
    assert.equal(job(again).code, 0);
    assert.deepEqual(await comments(1), [
      '<!-- branchwise backports -->\n\nBackports of #1:\n\n- `2.x`: #3\n- `1.x`: #4',
    ]);
  });

  it('on Gitea goes on past a label for no branch, and one that is declined', async () => {
    const project = await withTools();
    const before = project.repo.oid('main');
    await project.landed('Fix ten', 10, 'backport 2.x', 'backport 1.x', 'no backport to 1.x', 'backport 7.x');
    const machine = new Machine(project);
    const { steps } = recipe('Gitea and Forgejo').jobs.backport;
    assert.equal(machine.runSteps(steps, pushOf(project, before)), 2);
    assert.match(
      machine.log,
      /2\.x: done.*\n1\.x: nothing-to-do\. The label “no backport to 1\.x” declines.*\n7\.x: failed\. A label of #1 names 7\.x/,
    );
    assert.deepEqual(await titles(project, '2.x'), ['Fix ten (backport to 2.x)']);
  });

  it('on GitLab makes its own clone, and pushes with the token', async () => {
    const project = await withTools();
    const { gitea, repo } = project;
    const before = repo.oid('main');
    await project.landed('Fix ten', 10, 'backport::2.x');
    const { variables, script } = recipe('GitLab CI').backport;
    const given = {
      CI_SERVER_URL: gitea.url,
      CI_PROJECT_URL: project.page,
      CI_REPOSITORY_URL: `${project.page.replace('://', `://job:${await gitea.tokenOf('dev', ['read:repository'])}@`)}.git`,
      CI_COMMIT_BEFORE_SHA: before,
      CI_COMMIT_SHA: repo.oid('main'),
      BRANCHWISE_TOKEN: gitea.token,
    };
    const own = Object.entries<string>(variables).map(([name, value]) => [name, given[value.slice(1)] ?? value]);
    const machine = new Machine(project);
    // The one word that differs, since the server at hand is a Gitea.
    const commands = script.join('\n').replace('branchwise.forge gitlab', 'branchwise.forge gitea');
    assert.equal(machine.run(commands, { ...given, ...Object.fromEntries(own) }), 0, machine.log);
    assert.deepEqual(await titles(project, '2.x'), ['Fix ten (backport to 2.x)']);
  });

  it('checks a request, and passes the job’s own and one that is stacked on a topic', async () => {
    const project = await withTools();
    const { repo } = project;
    const { id } = await project.landed('Fix the crash on empty input', 10, 'backport 2.x');
    await project.cli(['pick-down', id, '--labelled', '--pull-request', '--open', '--yes']);
    const [{ head }] = await project.requests('2.x');
    repo.commitOn('base:main', 'Add a feature');
    project.edit('Fix the crash on long input', 25, 'fixed', repo.branch('stacked', 'base').on('stacked'));
    repo.commitOn('harmless:base', 'Add another feature');
    repo.on('main').git('push', '-q', 'origin', 'base', 'stacked', 'harmless');
    const check = (branch, base) => {
      const machine = new Machine(project);
      const { steps } = recipe('Checking pull requests').jobs.placement;
      const variables = { GITHUB_BASE_REF: base, RUNNER_TEMP: tempFolder() };
      return `${machine.runSteps(steps, { ref: `origin/${branch}`, 'github.event.repository.default_branch': 'main' }, variables)} ${machine.log}`;
    };
    assert.match(check(head.ref, '2.x'), /^0 [^]*No commit in the range/);
    assert.match(check('harmless', 'base'), /^0 [^]*No commit in the range/);
    assert.match(check('stacked', 'base'), /^1 [^]*will need a backport to 2\.x and 1\.x/);
  });
});
