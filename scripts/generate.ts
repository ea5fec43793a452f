// Writes the schemas of .branchwise.json and of --json, and the policy's settings and the palette in package.json.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { outputSchema } from './lib/outputSchema';
import { commandPalette } from './lib/palette';
import { policySchema, policySettings } from './lib/policySchemas';

async function main() {
  const root = join(__dirname, '..');
  for (const [name, schema] of [
    ['media/policy.schema.json', policySchema],
    ['schema/output.json', outputSchema()],
  ] as const) {
    const filepath = join(root, name);
    writeFileSync(
      filepath,
      await format(JSON.stringify(schema, null, 2), { ...(await resolveConfig(filepath)), filepath }),
    );
  }

  const manifestFile = join(root, 'package.json');
  const manifest = JSON.parse(readFileSync(manifestFile, 'utf8'));
  Object.assign(manifest.contributes.configuration.properties, policySettings);
  manifest.contributes.menus.commandPalette = commandPalette;
  writeFileSync(manifestFile, `${JSON.stringify(manifest, null, 2)}\n`);
}

void main();
