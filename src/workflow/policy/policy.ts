export const FLOWS = ['merge-up', 'backport'] as const;
export const ROLES = ['maintenance', 'mainline', 'testing', 'throwaway'] as const;
export const SENSITIVITIES = ['low', 'normal', 'high'] as const;
export const DELIVERIES = ['direct', 'pull-request'] as const;
export const FORGE_KINDS = ['github', 'gitlab', 'bitbucket', 'bitbucket-server', 'gitea', 'azure', 'gerrit'] as const;

export const RULES = {
  'fix-on-newer-branch': 'Commit a fix to the oldest maintained branch that needs it.',
  'not-merged-up': 'Merge each integration branch into the next newer one regularly.',
  'merged-downwards': 'Never merge a newer branch into a more stable one; cherry-pick instead.',
  'forked-too-new': 'Fork a topic from the oldest branch it will be merged into.',
  'habitual-merge': 'Merge an integration branch into a topic only for a reason.',
  'rewritten-after-merge': 'Do not rebase a topic that has been merged somewhere that is never rebuilt.',
  'based-on-throwaway': 'Base no work on a throw-away branch.',
  'direct-commit': 'Put work that is not trivial on a topic.',
} as const;

export type Flow = (typeof FLOWS)[number];
export type Role = (typeof ROLES)[number];
export type Sensitivity = (typeof SENSITIVITIES)[number];
export type Delivery = (typeof DELIVERIES)[number];
export type ForgeKind = (typeof FORGE_KINDS)[number];
export type RuleId = keyof typeof RULES;

export interface PinnedBranch {
  name: string;
  role?: Role;
  retired?: boolean;
  mergesInto?: string[];
}

/** What a team or a person has decided. Whatever is missing is detected. */
export interface Policy {
  flow?: Flow;
  /** Oldest first. Replaces detection by name. */
  branches?: PinnedBranch[];
  retired?: string[];
  ignoreBranches?: string[];
  remote?: string;
  sensitivity?: Sensitivity;
  fixPatterns?: string[];
  featurePatterns?: string[];
  ignorePaths?: string[];
  disabledRules?: RuleId[];
  keepNewer?: string[];
  /** The commits that the team has decided not to backport. */
  declined?: { branch: string; commit: string }[];
  delivery?: Delivery;
  forge?: { kind?: ForgeKind; url?: string };
}

export const isEnabled = (policy: Policy, rule: RuleId): boolean => !policy.disabledRules?.includes(rule);

/** A stable branch is never rewound, so what reaches it has graduated. */
export const isStable = ({ role }: { role: Role }): boolean => role === 'maintenance' || role === 'mainline';
