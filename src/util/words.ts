export const count = (n: number, noun: string, plural = `${noun}s`): string => `${n} ${n === 1 ? noun : plural}`;

/** How many names `listed` gives in a message. */
export const FEW = 4;
export const MANY = 12;

/** "a, b and c", cut short after `most` names. */
export function listed(names: readonly string[], most = 6): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export const quoted = (texts: readonly string[], most = FEW): string =>
  listed(
    texts.map((text) => `“${text}”`),
    most,
  );
