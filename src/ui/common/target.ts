/** What a command acts on. Every field is optional: a command asks for whatever it lacks. */
export interface Target {
  repository?: string;
  branch?: string;
  into?: string;
  commit?: string;
  path?: string;
  stage?: number;
  /** A journal entry or an audit finding. */
  id?: string;
  /** For Continue, after a hook has refused or a check has failed. */
  answer?: 'edit-message' | 'skip-hooks' | 'show-output' | 'amend';
}

/** On a commit that waits to be merged from `branch`, `into` is the way up and not the way down. */
export const destinationOf = ({ branch, into }: Target): string | undefined => (branch ? undefined : into);
