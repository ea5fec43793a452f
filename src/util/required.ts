/** For a value that the code has made sure of, but the types cannot show. A mistake then names what was missing. */
export function required<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`Branchwise has a bug: ${what} is missing.`);
  return value;
}
