/** Quotes for a POSIX shell. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./^-]+$/.test(word)) return word;
  return /^[^"$`\\!]*'[^"$`\\!]*$/.test(word) ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}
