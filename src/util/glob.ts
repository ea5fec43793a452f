/**
 * `*` and `?` stop at a slash when `paths` is set; `**` never does. Patterns come from strangers, so this
 * takes time in proportion to pattern times text, which a translation into a regular expression would not.
 */
export function matchesGlob(pattern: string, text: string, paths = false): boolean {
  // Every position in the text at which the pattern so far can end.
  let ends = new Uint8Array(text.length + 1);
  ends[0] = 1;
  for (const token of pattern.match(/\*\*\/|\*+|[^]/g) ?? []) {
    const next = new Uint8Array(text.length + 1);
    let open = 0;
    for (let i = 0; i <= text.length; i++) {
      const blocked = paths && text[i] === '/';
      if (token.startsWith('*')) {
        open |= ends[i]!;
        next[i] = token === '**/' ? ends[i]! | (text[i - 1] === '/' ? open : 0) : open;
        if (blocked && token === '*') open = 0;
      } else if (ends[i] && i < text.length && (token === '?' ? !blocked : token === text[i])) next[i + 1] = 1;
    }
    ends = next;
  }
  return ends[text.length] === 1;
}

export const matchesAny = (patterns: readonly string[] | undefined, text: string): boolean =>
  !!patterns?.some((pattern) => matchesGlob(pattern, text));

/** As in .gitignore: a pattern with no inner slash matches at any depth, and a folder covers its contents. */
export function matchesPath(pattern: string, path: string): boolean {
  const bare = pattern.replace(/\/$/, '');
  const anchored = bare.includes('/') ? bare.replace(/^\//, '') : `**/${bare}`;
  return matchesGlob(anchored, path, true) || matchesGlob(`${anchored}/**`, path, true);
}
