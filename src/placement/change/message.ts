import type { Config } from '../../git/config';

/** A message as git will store it after an editor: no comment lines, and nothing below the scissors line. */
export function withoutComments(text: string, config: Config): string {
  const mark = config.commentSign;
  const lines = text.split(/\r\n|\r|\n/);
  const scissors = lines.findIndex((line) => line.startsWith(mark) && /-{8} >8 -{8}/.test(line));
  return lines
    .slice(0, scissors < 0 ? undefined : scissors)
    .filter((line) => !line.startsWith(mark))
    .join('\n')
    .trim();
}
