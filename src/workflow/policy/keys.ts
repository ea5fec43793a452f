// The keys of .branchwise.json. The parser reads by this table, and `npm run generate` writes the file's schema and the
// editor's settings from it.
import {
  described,
  flag,
  list,
  object,
  oneOf,
  pathPattern,
  text,
  webAddress,
  withSchema,
  type Field,
  type Fields,
} from './fields';
import {
  DELIVERIES,
  FLOWS,
  FORGE_KINDS,
  ROLES,
  RULE_IDS,
  SENSITIVITIES,
  type PinnedBranch,
  type Policy,
} from './policy';

export const POLICY_VERSION = 1;

const branchObject = object<PinnedBranch>(
  {
    name: text,
    role: oneOf(ROLES),
    retired: described('It no longer gets changes.', flag),
    mergesInto: described('The newer branches that it is merged into.', list(text)),
  },
  { keys: ['name'], message: 'A branch needs a "name".' },
);

/** A name alone, or an object. */
const branch: Field<PinnedBranch> = {
  schema: { oneOf: [text.schema, branchObject.schema] },
  read(node, report) {
    if (node.type === 'object') return branchObject.read(node, report);
    const name = text.read(node, report);
    return name ? { name } : undefined;
  },
};

const declinedBackport = object<{ branch: string; commit: string }>(
  { branch: text, commit: withSchema(text, { pattern: '^[0-9a-f]{7,64}$' }) },
  { keys: ['branch', 'commit'], message: 'This needs a "branch" and a "commit".' },
);

const flow = oneOf(FLOWS, {
  'merge-up': 'A fix goes on the oldest branch that needs it and is merged upwards.',
  backport: 'A fix goes on the mainline and is backported to older branches.',
});

const sensitivity = oneOf(SENSITIVITIES, {
  low: 'Warn only when the change is almost certainly a fix.',
  normal: 'Balance missed fixes against false alarms.',
  high: 'Warn about every fix to product code, even where the project usually leaves it.',
});

export const POLICY_KEYS: Fields<Policy> = {
  flow: described('How fixes travel between branches. Detected when not set.', flow),
  branches: described(
    'The integration branches, oldest first. Detected when not set.',
    list(branch, ({ name }) => name),
  ),
  retired: described('Globs for integration branches that no longer get changes.', list(text)),
  ignoreBranches: described('Globs for branches that are neither integration branches nor topics.', list(text)),
  remote: described("The project's own remote. When not set: upstream, then origin.", text),
  sensitivity: described('How readily a change is taken for a fix.', withSchema(sensitivity, { default: 'normal' })),
  fixPatterns: described('Globs for a message line that marks a fix, such as "BUG-*". Case is ignored.', list(text)),
  featurePatterns: described('Globs for a message line that marks a change as no fix. Case is ignored.', list(text)),
  ignorePaths: described('Paths that the warning does not look at, written as in .gitignore.', list(pathPattern)),
  disabledRules: described(
    'Rules that give no warning and no finding.',
    withSchema(list(oneOf(RULE_IDS)), { uniqueItems: true }),
  ),
  keepNewer: described(
    'Paths in which a merge upwards keeps the newer branch’s side of a conflict without stopping, written as in .gitignore.',
    list(pathPattern),
  ),
  declined: described('The backports that the team has decided against.', list(declinedBackport)),
  backportLabels: described(
    'Labels that ask for a backport, beside the common ones. {branch} stands for a branch or its version, as in "lts/{branch}".',
    list(text),
  ),
  declineLabels: described(
    'Labels that decline a backport, beside the common ones. They may have {branch} too.',
    list(text),
  ),
  delivery: described('How changes reach an integration branch. Detected when not set.', oneOf(DELIVERIES)),
  forge: described(
    'The site that takes pull requests. Read from the remote’s address when not set.',
    object({ kind: oneOf(FORGE_KINDS), url: described('The project’s web address.', webAddress) }),
  ),
};

/** The keys that are editor settings too. A user's own declined backports are in git's configuration. */
export const SETTING_KEYS = (Object.keys(POLICY_KEYS) as (keyof Policy)[]).filter((key) => key !== 'declined');

/** The whole file. Its first two keys are checked, and are no part of the policy. */
export const POLICY_DOCUMENT: Field<Policy> = object<Policy & { $schema?: string; version?: number }>({
  $schema: { schema: text.schema, read: () => undefined },
  version: {
    schema: { const: POLICY_VERSION, description: 'The version of this format.' },
    read(node, report) {
      if (node.value !== POLICY_VERSION)
        report(node, `Expected ${POLICY_VERSION}. For a later version, update Branchwise.`);
      return undefined;
    },
  },
  ...POLICY_KEYS,
});
