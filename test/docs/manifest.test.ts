// package.json against the tables that the code uses. The types of src/ui hold the code to those tables.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { contributes } from '../../package.json';
import { outputSchema } from '../../scripts/lib/outputSchema';
import { commandPalette } from '../../scripts/lib/palette';
import { policySchema, policySettings } from '../../scripts/lib/policySchemas';
import { RULES } from '../../src/placement/audit/rules';
import { CONTEXT_KEYS, OFFERS, placeOf } from '../../src/ui/common/offers';
import { SETTING_KEYS } from '../../src/workflow/policy/keys';
import { ROOT, SEED } from '../support/core';
import { found } from '../support/pages';

const OUTDATED = 'Run "npm run generate".';
const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const asJson = (value) => JSON.parse(JSON.stringify(value));
const names = Object.keys(OFFERS).sort();
const manifest = JSON.stringify(contributes);
const placed = (place, keys) => names.filter((name) => placeOf(OFFERS[name], (key) => keys.includes(key)) === place);

describe('the manifest', () => {
  it('declares every command, and refers to no other', () => {
    assert.deepEqual(contributes.commands.map(({ command }) => command.replace('branchwise.', '')).sort(), names);
    assert.deepEqual(found(manifest, /(?:"command":"|command:|onCommand:)branchwise\.(\w+)/g), names);
  });

  it('tests only context keys that exist, and leaves none of them unused', () => {
    const clauses = found(manifest, /"when":"([^"]*)"/g)
      .join(' ')
      .replace(/(view == |config\.)branchwise/g, '');
    const used = [
      ...found(clauses, /branchwise\.(\w+)/g),
      ...found(manifest, /onContext:branchwise\.(\w+)/g),
      ...Object.values(OFFERS).flatMap(({ when }) => when.map((condition) => condition.replace('!', ''))),
    ];
    assert.deepEqual([...new Set(used)].sort(), CONTEXT_KEYS.toSorted());
  });

  it('has the generated palette, settings and schemas', () => {
    const { properties } = contributes.configuration;
    assert.deepEqual(contributes.menus.commandPalette, commandPalette, OUTDATED);
    assert.deepEqual(properties, { ...properties, ...asJson(policySettings) }, OUTDATED);
    assert.deepEqual(Object.keys(policySettings).sort(), SETTING_KEYS.map((key) => `branchwise.${key}`).sort());
    assert.deepEqual(properties['branchwise.disabledRules'].items.enum, Object.keys(RULES));
    assert.deepEqual(readJson('media/policy.schema.json'), asJson(policySchema), OUTDATED);
    assert.deepEqual(readJson('schema/output.json'), outputSchema(), OUTDATED);
  });

  it('names a skill that an agent can load', () => {
    const skill = readFileSync(join(ROOT, contributes.chatSkills[0].path), 'utf8');
    assert.match(skill, /^---\nname: branchwise\ndescription: /);
  });
});

describe('the palette', () => {
  /** The keys that cannot hold without another. */
  const NEEDS = {
    conflicts: 'stopped',
    canContinue: 'stopped',
    canSkip: 'stopped',
    misplaced: 'hasOlder',
    mergesUp: 'hasOlder',
    takesBackports: 'hasOlder',
  };
  const STOPPED = ['stopped', 'conflicts', 'canContinue', 'canSkip'];

  it('has at most 16 commands, and 20 in a conflict, whatever the repository is like', () => {
    // Nearly every key holds in a sample, since each that does adds commands.
    const samples = fc.sample(fc.subarray([...CONTEXT_KEYS], { maxLength: 4 }), { ...SEED, numRuns: 2000 });
    for (const without of [[], ...samples].flatMap((some) => [some, [...some, ...STOPPED]])) {
      const keys = CONTEXT_KEYS.filter((key) => !without.includes(key) && !without.includes(NEEDS[key]));
      const shown = placed('palette', keys);
      assert.ok(shown.length <= (keys.includes('conflicts') ? 20 : 16), `without ${without}: ${shown}`);
    }
  });

  it('leaves to a row or a button only the commands that need one', () => {
    const offered = [CONTEXT_KEYS, ['conflicts']].flatMap((keys) => [
      ...placed('palette', keys),
      ...placed('more', keys),
    ]);
    assert.deepEqual(
      names.filter((name) => !offered.includes(name)),
      [
        'confirmLayout',
        'correctLayout',
        'declineBackport',
        'dismissFinding',
        'hideRemoteTopics',
        'mendFinding',
        'openCommit',
        'showMore',
      ],
    );
  });

  it('hands its jobs to More… during a conflict, for the sake of another repository', () => {
    assert.ok(placed('palette', ['ready', 'mergesUp']).includes('mergeUp'));
    assert.ok(placed('more', ['ready', 'mergesUp', ...STOPPED]).includes('mergeUp'));
  });

  it('finds the backport by Git’s word for it', () => {
    assert.match(contributes.commands.find(({ command }) => command === 'branchwise.pickDown').title, /cherry-pick/i);
  });
});
