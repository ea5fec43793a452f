// The schema of what --json prints, from its types.
import { join } from 'node:path';
import { createGenerator } from 'ts-json-schema-generator';

const root = join(__dirname, '../..');

/** It allows further fields, as a later release may add them. */
export const outputSchema = () =>
  createGenerator({
    path: join(root, 'src/json/types.ts'),
    type: 'Output',
    skipTypeCheck: true,
    additionalProperties: true,
  }).createSchema('Output');
