// Globs for branch names and message lines, in which a slash is an ordinary character.

/**
 * Knows `*` and `?`. Patterns come from strangers, so this takes time in proportion to pattern times text. The
 * libraries translate a glob into a regular expression, which a few stars can keep busy for hours.
 */
export function matchesGlob(pattern: string, text: string): boolean {
  let inPattern = 0;
  let inText = 0;
  /** The latest star, and where the text went on after it. Only that star ever needs to take more. */
  let star: { inPattern: number; inText: number } | undefined;
  while (inText < text.length) {
    const token = pattern[inPattern];
    if (token === '*') {
      inPattern++;
      star = { inPattern, inText };
    } else if (token === '?' || token === text[inText]) {
      inPattern++;
      inText++;
    } else if (star) {
      star.inText++;
      inPattern = star.inPattern;
      inText = star.inText;
    } else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}

export const matchesAny = (patterns: readonly string[] | undefined, text: string): boolean =>
  !!patterns?.some((pattern) => matchesGlob(pattern, text));
