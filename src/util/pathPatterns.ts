// Path patterns with the syntax of .gitignore.
import ignore from 'ignore';

/** Patterns come from strangers, and each `**` folder multiplies the time that a deep path takes to match. */
export const MOST_DOUBLE_STARS = 3;

export const isTooCostly = (pattern: string): boolean => pattern.split('**/').length - 1 > MOST_DOUBLE_STARS;

export function pathMatcher(patterns: readonly string[] = []): (path: string) => boolean {
  if (!patterns.length) return () => false;
  const rules = ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns);
  return (path) => rules.ignores(path);
}

/** A pattern for this path alone. */
export const exactPattern = (path: string): string => `/${path.replace(/[[*?\\]| $/g, '\\$&')}`;
