import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { writeAtomically, writeAtomicallySync } from '../../src/util/atomicWrite';
import { matchesGlob } from '../../src/util/glob';
import { cached } from '../../src/util/memoryCache';
import { ago, shortAgo } from '../../src/util/time';
import { SEED } from '../support/core';
import { tempFolder } from '../support/repo';

describe('relative dates', () => {
  const NOW = 2_000_000_000;
  for (const [age, long, short] of [
    [59, 'just now', 'just now'],
    [60, '1 minute ago', '1m'],
    [7199, '1 hour ago', '1h'],
    [86_400, '1 day ago', '1d'],
    [20 * 86_400, '2 weeks ago', '2w'],
    [61 * 86_400, '2 months ago', '2mo'],
    [800 * 86_400, '2 years ago', '2y'],
    [-500, 'just now', 'just now'],
  ] as const) {
    it(`says “${long}” after ${age} seconds`, () => {
      assert.equal(ago(NOW - age, NOW), long);
      assert.equal(shortAgo(NOW - age, NOW), short);
    });
  }
});

describe('an atomic write', () => {
  for (const write of [writeAtomically, writeAtomicallySync]) {
    it(`by ${write.name} makes the folder, replaces the file, and leaves nothing else`, async () => {
      const folder = join(tempFolder(), 'new');
      for (const text of ['first', 'second']) await write(join(folder, 'file'), text);
      assert.equal(readFileSync(join(folder, 'file'), 'utf8'), 'second');
      assert.deepEqual(readdirSync(folder), ['file']);
    });

    it(`by ${write.name} cleans up after a failure`, async () => {
      const folder = tempFolder();
      mkdirSync(join(folder, 'taken'));
      await assert.rejects(async () => write(join(folder, 'taken'), 'text'));
      assert.deepEqual(readdirSync(folder), ['taken']);
    });
  }
});

describe('the memory cache', () => {
  it('computes once for a key, also when the answer is undefined', async () => {
    let runs = 0;
    const compute = async () => void runs++;
    await cached('nothing', compute);
    await cached('nothing', compute);
    assert.equal(runs, 1);
  });
});

describe('a glob', () => {
  it('matches what the equivalent regular expression does', () => {
    const from = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
    const agrees = (pattern, text) => {
      const expected = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`).test(text);
      assert.equal(matchesGlob(pattern, text), expected);
    };
    fc.assert(fc.property(from('ab/*?'), from('ab/*'), agrees), { ...SEED, numRuns: 3000 });
  });
});
