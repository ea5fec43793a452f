// The names that `git flow init` keeps in git's configuration.
import type { Config } from '../../git/config';

export interface GitFlowNames {
  /** These two are missing where git-flow is not configured. */
  production?: string;
  develop?: string;
  prefixes: Record<'feature' | 'bugfix' | 'release' | 'hotfix' | 'support', string>;
}

export function gitFlowNames(config: Config): GitFlowNames {
  const prefix = (kind: string): string => config.get(`gitflow.prefix.${kind}`) || `${kind}/`;
  return {
    production: config.get('gitflow.branch.master') ?? config.get('gitflow.branch.main'),
    develop: config.get('gitflow.branch.develop'),
    prefixes: {
      feature: prefix('feature'),
      bugfix: prefix('bugfix'),
      release: prefix('release'),
      hotfix: prefix('hotfix'),
      support: prefix('support'),
    },
  };
}

/** How this project's topics of a kind begin. */
export function topicPrefix(config: Config, kind: 'fix' | 'feature' | 'hotfix'): string {
  const { production, prefixes } = gitFlowNames(config);
  if (kind !== 'fix') return prefixes[kind];
  return production ? prefixes.bugfix : 'fix/';
}

/** `hotfix/1.0.1`, or `hotfix-1.0.1` as git-flow was first described, where no other prefix is configured. */
export function isOfKind(name: string, kind: 'release' | 'hotfix', { prefixes }: GitFlowNames): boolean {
  const prefix = prefixes[kind];
  return name.startsWith(prefix) || (prefix === `${kind}/` && name.startsWith(`${kind}-`));
}
