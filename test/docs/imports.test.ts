import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { ROOT } from '../support/core';

function importsOf(file) {
  const paths = [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, path]) =>
    join(dirname(file), path),
  );
  return paths.flatMap((path) => [`${path}.ts`, join(path, 'index.ts')]).filter(existsSync);
}

describe('the source', () => {
  it('has no two types of one name', () => {
    // The JSON's types stand alone, as the schema is made from that one file.
    const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' }).filter(
      (name) => name.endsWith('.ts') && name !== join('json', 'types.ts'),
    );
    const names = files.flatMap((name) =>
      [...readFileSync(join(ROOT, 'src', name), 'utf8').matchAll(/^(?:export )?(?:type|interface|class) (\w+)/gm)].map(
        ([, type]) => type,
      ),
    );
    assert.ok(names.includes('Entry'), 'no types were found');
    assert.deepEqual(
      names.filter((name, i) => names.indexOf(name) !== i),
      [],
    );
  });

  it('has no circle of imports, not even of types', () => {
    const checked = new Set();
    const check = (file, path) => {
      if (path.includes(file))
        assert.fail([...path.slice(path.indexOf(file)), file].map((each) => relative(ROOT, each)).join(' → '));
      if (checked.has(file)) return;
      for (const next of importsOf(file)) check(next, [...path, file]);
      checked.add(file);
    };
    for (const entry of [
      'src/extension.ts',
      'src/cli/main.ts',
      'src/webviews/backports/main.ts',
      'src/webviews/flowMap/main.ts',
    ])
      check(join(ROOT, entry), []);
    assert.ok(checked.size > 100, `only ${checked.size} files were found`);
  });
});
