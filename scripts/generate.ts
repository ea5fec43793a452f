// Writes the schema of .branchwise.json, and the policy's settings in package.json, from the table of keys.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { policySchema, policySettings } from './lib/policySchemas';

async function main() {
  const root = join(__dirname, '..');
  const schemaFile = join(root, 'media/policy.schema.json');
  const style = { ...(await resolveConfig(schemaFile)), filepath: schemaFile };
  writeFileSync(schemaFile, await format(JSON.stringify(policySchema, null, 2), style));

  const manifestFile = join(root, 'package.json');
  const manifest = JSON.parse(readFileSync(manifestFile, 'utf8'));
  Object.assign(manifest.contributes.configuration.properties, policySettings);
  writeFileSync(manifestFile, `${JSON.stringify(manifest, null, 2)}\n`);
}

void main();
