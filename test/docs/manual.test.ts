// The manual names everything that the product offers, and nothing else.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { contributes, scripts } from '../../package.json';
import { COMMANDS } from '../../src/cli/commands';
import { RULES } from '../../src/placement/audit/rules';
import { parsePolicy } from '../../src/workflow/policy/parser';
import { ROOT } from '../support/core';
import { filesIn, found, read } from '../support/pages';

const anchorsOf = (page) =>
  found(read(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it('has every command with its title', () => {
    const rows = [...read('docs/commands.md').matchAll(/^\| (.*?) +\| `(branchwise\.\w+)`/gm)].map(
      ([, title, id]) => `${id} ${title}`,
    );
    assert.deepEqual(rows.sort(), contributes.commands.map(({ command, title }) => `${command} ${title}`).sort());
  });

  it('has every setting, and an example of the policy that is valid', () => {
    const page = read('docs/configuration.md');
    assert.deepEqual(
      found(page.split('## What Branchwise stores')[0], /`(branchwise\.\w+)`/g),
      Object.keys(contributes.configuration.properties).sort(),
    );
    assert.deepEqual(parsePolicy(/```jsonc\n([^`]*)/.exec(page)[1]).problems, []);
  });

  it('has every rule and every tool', () => {
    assert.deepEqual(found(read('docs/workflows.md'), /^### `([\w-]+)`/gm), Object.keys(RULES).sort());
    assert.deepEqual(
      found(read('docs/automation.md'), /^\| `(branchwise_\w+)`/gm),
      contributes.languageModelTools.map(({ name }) => name).sort(),
    );
  });

  it('has every command and flag of the command line, and every script', () => {
    const page = read('docs/command-line.md');
    for (const [name, { flags }] of Object.entries(COMMANDS)) {
      assert.ok(page.includes(`\`${name}`), name);
      for (const flag of Object.keys(flags)) assert.ok(page.includes(`--${flag}`), flag);
    }
    for (const name of Object.keys(scripts).filter((each) => each !== 'prepare'))
      assert.match(read('docs/contributing.md'), new RegExp(`npm (run )?${name}`));
  });

  it('has no broken links, and a README that lists every page', () => {
    for (const page of ['README.md', 'CHANGELOG.md', ...filesIn('docs', '.md')]) {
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
