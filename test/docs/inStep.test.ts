// Keeps package.json, the code and the docs in step.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { outputSchema } from '../../scripts/lib/outputSchema';
import { policySchema, policySettings } from '../../scripts/lib/policySchemas';
import { COMMANDS } from '../../src/cli/commands';
import { RULES } from '../../src/placement/audit/rules';
import { SETTING_KEYS } from '../../src/workflow/policy/keys';
import { parsePolicy } from '../../src/workflow/policy/parser';
import { ROOT } from '../support/core';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, end) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(end))
    .map((name) => join(folder, name));
const found = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))].sort();

const anchorsOf = (page) =>
  found(read(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const { contributes, scripts } = JSON.parse(read('package.json'));
const ui = filesIn('src/ui', '.ts').map(read).join('\n');
const commands = contributes.commands.map(({ command }) => command.replace('branchwise.', '')).sort();
const settings = Object.keys(contributes.configuration.properties)
  .map((key) => key.replace('branchwise.', ''))
  .sort();

describe('the manifest, the code and the docs', () => {
  it('have the same commands and titles', () => {
    assert.deepEqual(found(read('src/ui/commands.ts'), /(\w+): \{\s+run:/g), commands);
    const rows = [...read('docs/commands.md').matchAll(/^\| (.*?) +\| `(branchwise\.\w+)`/gm)].map(
      ([, title, id]) => `${id} ${title}`,
    );
    assert.deepEqual(rows.sort(), contributes.commands.map(({ command, title }) => `${command} ${title}`).sort());
  });

  it('let the palette find every command that does not need a row to act on', () => {
    const hidden = contributes.menus.commandPalette.filter(({ when }) => when === 'false');
    const { title } = contributes.commands.find(({ command }) => command === 'branchwise.pickDown');
    assert.match(title, /cherry-pick/i);
    assert.deepEqual(hidden.map(({ command }) => command.replace('branchwise.', '')).sort(), [
      'confirmLayout',
      'correctLayout',
      'declineBackport',
      'dismissFinding',
      'mendFinding',
      'openCommit',
      'showMore',
    ]);
  });

  it('refer only to commands and context keys that exist', () => {
    const manifest = JSON.stringify(contributes);
    const used = [
      ...found(manifest, /(?:"command":"|command:|onCommand:)branchwise\.(\w+)/g),
      ...found(ui, /(?:invoke\(|click: |command: )'(\w+)'/g),
    ];
    assert.deepEqual(
      used.filter((name) => !commands.includes(name)),
      [],
    );
    const conditions = found(manifest, /"when":"([^"]*)"/g)
      .join(' ')
      .replace(/(view == |config\.)branchwise/g, '');

    const keys = [
      ...found(conditions, /branchwise\.(\w+)/g),
      ...found(manifest, /onContext:branchwise\.(\w+)/g),
      ...found(read('src/ui/commands.ts'), /'(has[A-Z]\w+)'/g),
    ];
    const followed = found(read('src/ui/repositoryKeys.ts'), /^ {2}(\w+): /gm);
    const set = [...found(ui, /\bsetContext\(\s*'(\w+)'/g), ...followed].sort();
    assert.deepEqual([...new Set(keys)].sort(), set);
  });

  it('have the same settings and policy keys', () => {
    const outdated = 'Run "npm run generate".';
    const asJson = (value) => JSON.parse(JSON.stringify(value));
    const { properties } = contributes.configuration;
    assert.deepEqual(JSON.parse(read('media/policy.schema.json')), asJson(policySchema), outdated);
    assert.deepEqual(properties, { ...properties, ...asJson(policySettings) }, outdated);
    assert.deepEqual([...SETTING_KEYS, ...found(ui, /settings\(\w*\)\.get\('(\w+)'/g)].sort(), settings);
    assert.deepEqual(
      found(read('docs/configuration.md').split('## What Branchwise stores')[0], /`branchwise\.(\w+)`/g),
      settings,
    );
    assert.deepEqual(parsePolicy(/```jsonc\n([^`]*)/.exec(read('docs/configuration.md'))[1]).problems, []);
  });

  it('have the same rules, command-line commands, flags and scripts', () => {
    assert.deepEqual(found(read('docs/workflows.md'), /^### `([\w-]+)`/gm), Object.keys(RULES).sort());
    assert.deepEqual(contributes.configuration.properties['branchwise.disabledRules'].items.enum, Object.keys(RULES));
    const manual = read('docs/command-line.md');
    for (const [name, { flags }] of Object.entries(COMMANDS)) {
      assert.ok(manual.includes(`\`${name}`), name);
      for (const flag of Object.keys(flags)) assert.ok(manual.includes(`--${flag}`), flag);
    }
    for (const name of Object.keys(scripts).filter((each) => each !== 'prepare'))
      assert.ok(
        new RegExp(`npm (run )?${name}`).test(read('docs/contributing.md')),
        `the script ${name} is not explained`,
      );
  });

  it('have the same JSON, tools and skill', () => {
    assert.deepEqual(JSON.parse(read('schema/output.json')), outputSchema(), 'Run "npm run generate".');
    const tools = contributes.languageModelTools.map(({ name }) => name).sort();
    assert.deepEqual(found(read('src/ui/tools/tools.ts'), /^ {2}(branchwise_\w+):/gm), tools);
    assert.deepEqual(found(read('docs/automation.md'), /^\| `(branchwise_\w+)`/gm), tools);
    const fields = contributes.languageModelTools.flatMap(({ inputSchema }) => Object.keys(inputSchema.properties));
    assert.deepEqual(found(ui, /input\.\w+\('(\w+)'/g), [...new Set(fields)].sort());
    assert.match(read(contributes.chatSkills[0].path), /^---\nname: branchwise\ndescription: /);
  });

  it('ship the licence of every bundled package', () => {
    const notices = read('dist/THIRD-PARTY-NOTICES.txt');
    const imported = found(filesIn('src', '.ts').map(read).join(), /from '((?!node:|vscode')[\w-]+)/g);
    assert.deepEqual(
      imported.filter((name) => !notices.includes(`\n${name} `)),
      [],
    );
    for (const list of ['.vscodeignore', '.npmignore']) assert.match(read(list), /^!dist\/THIRD-PARTY-NOTICES\.txt$/m);
  });

  it('have no broken links, and a README that lists every page', () => {
    for (const page of ['README.md', ...filesIn('docs', '.md')]) {
      for (const link of found(read(page), /\]\(([^):]+)\)/g)) {
        const [file, anchor] = link.split('#');
        const target = file ? join(dirname(page), file) : page;
        assert.ok(existsSync(join(ROOT, target)), `${page}: ${link}`);
        if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
      }
    }
    for (const page of filesIn('docs', '.md'))
      assert.ok(read('README.md').includes(`(${page.replaceAll('\\', '/')})`), page);
  });
});
