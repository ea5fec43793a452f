export const FLOWS = ['merge-up', 'backport'] as const;
export const ROLES = ['maintenance', 'mainline', 'testing', 'throwaway'] as const;
export const SENSITIVITIES = ['low', 'normal', 'high'] as const;
export const DELIVERIES = ['direct', 'pull-request'] as const;
export const FORGE_KINDS = ['github', 'gitlab', 'bitbucket', 'bitbucket-server', 'gitea', 'azure', 'gerrit'] as const;

/** What each means is in placement/audit/rules.ts. */
export const RULE_IDS = [
  'fix-on-newer-branch',
  'not-merged-up',
  'merged-downwards',
  'forked-too-new',
  'habitual-merge',
  'rewritten-after-merge',
  'based-on-throwaway',
  'direct-commit',
] as const;

export type Flow = (typeof FLOWS)[number];
export type Role = (typeof ROLES)[number];
export type Sensitivity = (typeof SENSITIVITIES)[number];
export type Delivery = (typeof DELIVERIES)[number];
export type ForgeKind = (typeof FORGE_KINDS)[number];
export type RuleId = (typeof RULE_IDS)[number];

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
  backportLabels?: string[];
  declineLabels?: string[];
  delivery?: Delivery;
  forge?: { kind?: ForgeKind; url?: string };
}

export const isEnabled = (policy: Policy, rule: RuleId): boolean => !policy.disabledRules?.includes(rule);

/** A stable branch is never rewound, so what reaches it has graduated. */
export const isStable = ({ role }: { role: Role }): boolean => role === 'maintenance' || role === 'mainline';
