import { POLICY_DOCUMENT, POLICY_KEYS, SETTING_KEYS } from '../../src/workflow/policy/keys';

export const policySchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'Branchwise policy',
  allowComments: true,
  allowTrailingCommas: true,
  ...POLICY_DOCUMENT.schema,
};

export const policySettings = Object.fromEntries(
  SETTING_KEYS.map((key) => {
    const { schema } = POLICY_KEYS[key];
    const description = `${schema.description} Overrides .branchwise.json.`;
    return [`branchwise.${key}`, { ...schema, description, scope: 'resource' }];
  }),
);
