// Imports, authors, manifests and lock files.
import assert from 'node:assert/strict';
import { mergingUp, proposed } from '../../support/proposals';

describe('a proposal for a list', () => {
  it('keeps its order', async () => {
    const { lines, isSure } = await proposed('AUTHORS', {
      target: ['Ann', 'Bea', 'Dan', 'Zoe'],
      base: ['Ann', 'Zoe'],
      change: ['Ann', 'Cem', 'Zoe'],
    });
    assert.deepEqual([lines, isSure], [['Ann', 'Bea', 'Cem', 'Dan', 'Zoe'], true]);
  });

  it('does not lose an import that both sides have moved, or have it twice', async () => {
    const { lines } = await proposed('a.py', {
      target: ['import json', 'import re', 'import sys'],
      base: ['import json', 'import sys'],
      change: ['import json', 'import os', 'import re', 'import sys'],
    });
    assert.deepEqual(lines, ['import json', 'import os', 'import re', 'import sys']);
  });

  it('gives an import the path that its neighbours have on the target', async () => {
    const imports = (folder, ...names) => [
      'import (',
      ...names.map((name) => `\t"example.com/shop/${folder}${name}"`),
      ')',
    ];
    const { lines } = await proposed('a.go', {
      target: imports('', 'cart', 'tax'),
      base: imports('v2/', 'cart', 'tax'),
      change: imports('v2/', 'cart', 'price', 'tax'),
    });
    assert.deepEqual(lines, imports('', 'cart', 'price', 'tax'));
  });
});

describe('a proposal for a manifest', () => {
  const json = (dependencies) => `${JSON.stringify({ dependencies }, null, 2)}\n`;
  const goMod = (versions) => ['require (', ...Object.entries(versions).map((pair) => `\t${pair.join(' ')}`), ')'];

  it('merges by key, and mends the commas', async () => {
    const { texts, isSure } = await proposed('package.json', {
      target: json({ alpha: '1.0.0', beta: '1.0.0' }),
      base: json({ alpha: '2.0.0' }),
      change: json({ alpha: '2.0.0', gamma: '3.0.0' }),
    });
    assert.deepEqual([texts['package.json'], isSure], [json({ alpha: '1.0.0', beta: '1.0.0', gamma: '3.0.0' }), true]);
  });

  it('takes the later of two versions, without being sure', async () => {
    const [base, target, change] = [
      ['1.0.0', '1.0.0'],
      ['1.10.0', '1.1.0'],
      ['1.9.0', '1.2.0'],
    ].map(([alpha, beta]) => json({ alpha, beta }));
    const { texts, isSure } = await proposed('package.json', { base, target, change }, mergingUp);
    assert.deepEqual([texts['package.json'], isSure], [json({ alpha: '1.10.0', beta: '1.2.0' }), false]);
  });

  it('is not sure about one of several dependencies that go together', async () => {
    const [target, base, change] = [
      ['v1.0.0', 'v2.0.0'],
      ['v1.0.0', 'v2.1.0'],
      ['v1.1.0', 'v2.1.0'],
    ].map(([net, sys]) => goMod({ 'golang.org/x/net': net, 'golang.org/x/sys': sys }));
    const { isSure, why } = await proposed('go.mod', { target, base, change });
    assert.deepEqual([isSure, why.endsWith('golang.org/x/sys may need the same upgrade.')], [false, true]);
  });
});

describe('a proposal for a lock file', () => {
  it('is the target’s, to be regenerated', async () => {
    const { lines, isSure, why } = await proposed('yarn.lock', {
      target: ['a 1', 'b 1'],
      base: ['a 1', 'b 2'],
      change: ['a 2', 'b 2'],
    });
    assert.deepEqual([lines, isSure], [['a 1', 'b 1'], false]);
    assert.match(why, /needs regenerating/);
  });
});
