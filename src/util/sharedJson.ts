import { readFileSync, statSync } from 'node:fs';

const parsed = new Map<string, { stamp: string; value: unknown }>();

/** Parses a file again only when it has changed, so callers must not alter the result. Undefined if it is unreadable. */
export function readSharedJson<T>(path: string): Partial<T> | undefined {
  try {
    const { ino, mtimeMs, size } = statSync(path);
    const stamp = `${ino} ${mtimeMs} ${size}`;
    if (parsed.get(path)?.stamp !== stamp) parsed.set(path, { stamp, value: JSON.parse(readFileSync(path, 'utf8')) });
    return (parsed.get(path)?.value ?? undefined) as Partial<T> | undefined;
  } catch {
    parsed.delete(path);
    return undefined;
  }
}
