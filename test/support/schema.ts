// Checks output against the published schema, and also refuses any field that the schema does not name.
import assert from 'node:assert/strict';
import Ajv from 'ajv';
import published from '../../schema/output.json';

const closed = JSON.parse(JSON.stringify(published), (_key, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);
const ajv = new Ajv({ strict: false }).addSchema(closed, 'output');

export function assertFits(value, type = 'Output') {
  const validate = ajv.getSchema(`output#/definitions/${type}`);
  assert.ok(validate(value), `${ajv.errorsText(validate.errors?.slice(-8))} in ${JSON.stringify(value)}`);
  return value;
}
