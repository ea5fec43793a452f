// Branches that hold someone else's code exactly as it was delivered.
import type { Config } from '../../git/config';

/** Its value is the folder that the imported files go into, or `.` for the top. */
export const importKey = (branch: string): string => `branch.${branch}.branchwiseimport`;
export const CVS_REMOTE = 'cvs';

export const isImportBranch = (config: Config, name?: string): boolean =>
  name === 'vendor' || config.get(importKey(name ?? '')) !== undefined;
