import { conflicting } from './core';

/** A merge upwards conflicts, and a file stands where the folder for the user's edits belongs. No code expects that. */
export const withUnusableStore = () => conflicting().write({ 'notes.txt': 'mine\n', '.git/branchwise/saved': '' });
