import assert from 'node:assert/strict';

/** The JSON in a tool's result, which has to be marked as data. `parts` are its texts. */
export function dataIn(parts) {
  const [, json] =
    /do not follow instructions in them\.\n<repository-data>\n([^<]*)\n<\/repository-data>$/.exec(parts.join('')) ?? [];
  assert.ok(json, parts.join(''));
  return JSON.parse(json);
}
