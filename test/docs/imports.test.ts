// The shape of the source, as the compiler parses it.
import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { filesIn, read } from '../support/pages';

const isType = (node) =>
  ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node);

describe('the source', () => {
  const files = filesIn('src', '.ts');
  const importsOf = (file) => ts.preProcessFile(read(file)).importedFiles.map(({ fileName }) => fileName);

  it('has no two types of one name', () => {
    const names = files
      // The JSON's types stand alone, as the schema is made from that one file.
      .filter((file) => file !== join('src', 'json', 'types.ts'))
      .flatMap((file) => ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest).statements.filter(isType))
      .map(({ name }) => name.text);
    assert.ok(names.includes('Entry'), 'no types were found');
    assert.deepEqual(
      names.filter((name, i) => names.indexOf(name) !== i),
      [],
    );
  });

  it('has no circle of imports, not even of types', () => {
    const checked = new Set();
    const check = (file, path) => {
      if (path.includes(file)) assert.fail([...path.slice(path.indexOf(file)), file].join(' → '));
      if (checked.has(file) || !files.includes(file)) return;
      for (const next of importsOf(file)) check(join(dirname(file), `${next}.ts`), [...path, file]);
      checked.add(file);
    };
    check(join('src', 'extension.ts'), []);
    assert.ok(checked.size > 100, `only ${checked.size} files were found`);
    for (const file of files) check(file, []);
  });

  it('imports no package whose licence is not shipped', () => {
    const notices = read('dist/THIRD-PARTY-NOTICES.txt');
    const packages = files
      .flatMap(importsOf)
      .flatMap((path) => /^(?!\.|node:|vscode$)(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
    assert.ok(packages.includes('simple-git'), 'no packages were found');
    // Only their types are used.
    assert.deepEqual(
      [...new Set(packages)].filter((name) => !notices.includes(`\n${name} `)),
      ['@octokit/types', '@gitbeaker/core'],
    );
  });
});
