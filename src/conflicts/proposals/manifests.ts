// Files that list dependencies or settings, in which a line is known by its key.
import { posix } from 'node:path';

const KEYS: [file: RegExp, key: RegExp][] = [
  [/^go\.mod$/, /^\s*(?:require\s+)?([\w./~-]+) +v?\d/],
  [/^(package|composer|deno|bower|vcpkg)\.json$/, /^\s*"([^"]+)"\s*:\s*"/],
  [/^(.*requirements.*|.*constraints.*)\.(txt|in)$/, /^([\w.-]+)/],
  [/^(Cargo\.toml|.*\.versions\.toml)$/, /^([\w.-]+)\s*=/],
  [/^(Gemfile|.*\.gemspec)$/, /^\s*(?:gem|\w+\.add_\w+)[ (]['"]([^'"]+)/],
];

const LOCK_FILE =
  /(^|\/)([^/]*[.-]lock(\.json|\.ya?ml|file|b)?|go\.sum|npm-shrinkwrap\.json|Package\.resolved|vendor\/modules\.txt)$/;

/** A tool writes it, from a manifest. */
export const isLockFile = (path: string): boolean => LOCK_FILE.test(path);

export type KeyReader = (line: string) => string | undefined;

export const isManifest = (path: string): boolean => KEYS.some(([file]) => file.test(posix.basename(path)));

export function keyReaderFor(path: string): KeyReader {
  const pattern = KEYS.find(([file]) => file.test(posix.basename(path)))?.[1];
  return (line) => pattern?.exec(line)?.[1];
}

/** Whether a line ends in a comma depends on the line after it, which may come from the other side. */
export function withJsonCommas(lines: string[]): string[] {
  return lines.map((line, i) => {
    const next = lines[i + 1];
    if (next === undefined || !/^\s*["}\]{]/.test(next)) return line;
    if (/^\s*[}\]]/.test(next)) return line.replace(/,$/, '');
    return /["\d}\]el]$/.test(line) ? `${line},` : line;
  });
}

export function isJson(lines: string[]): boolean {
  try {
    JSON.parse(lines.join('\n'));
    return true;
  } catch {
    return false;
  }
}
