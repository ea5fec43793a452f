// The merge drivers that the configuration defines, and what runs in their place where they must not.
import { withSettings, type Config, type Setting } from './config';
import type { Git } from './git';

/** A file that both sides changed, and that git would hand to one of the user's programs. */
export interface DrivenFile {
  path: string;
  /** Such as `merge driver “npm”`. */
  driver: string;
  /** The driver does nothing, as with `merge=ours`, so its result is known without running it. */
  keepsOurs: boolean;
}

const DOES_NOTHING = /^\s*((\/usr)?\/bin\/true|true|:|exit 0)\s*$/;
/** Git takes an exit code above 128, which merge-file gives for a binary file, for a crash. */
const TEXT_MERGE = 'git merge-file --marker-size=%L -L current -L base -L incoming %A %O %B || exit 1';
const BEST_GUESS = 'git merge-file --ours %A %O %B || exit 0';

const namesIn = (config: Config, section: string, keys: string): string[] => [
  ...new Set(
    config
      .keysMatching(new RegExp(`^${section}\\..+\\.(${keys})$`))
      .map((key) => key.slice(section.length + 1, key.lastIndexOf('.'))),
  ),
];

export const driverNames = (config: Config): string[] => namesIn(config, 'merge', 'driver|name|recursive');
export const filterNames = (config: Config): string[] => namesIn(config, 'filter', 'clean|smudge|process');

export const keepsOurs = (config: Config, driver: string): boolean =>
  DOES_NOTHING.test(config.get(`merge.${driver}.driver`) ?? '') && !config.get(`merge.${driver}.recursive`);

/** For a trial. A driver that would drop a change does so only if `mayDrop`. */
export function driverStandIns(config: Config, mayDrop: boolean): Setting[] {
  return driverNames(config).map((name) => {
    if (!keepsOurs(config, name)) return [`merge.${name}.driver`, BEST_GUESS];
    return [`merge.${name}.driver`, mayDrop ? 'exit 0' : TEXT_MERGE];
  });
}

/** With no command, git passes a file through as it is. */
export const withoutFilters = (config: Config): Setting[] =>
  filterNames(config).flatMap((name) =>
    ['clean', 'smudge', 'process', 'required'].map((key): Setting => [`filter.${name}.${key}`, '']),
  );

/** A git that merges every file line by line, whatever its attributes say. */
export const withTextMerges = (git: Git, config: Config): Git =>
  withSettings(
    git,
    [...driverNames(config), 'union'].map((name) => [`merge.${name}.driver`, TEXT_MERGE]),
  );

/** A git whose drivers run, but are overruled by a merge of lines where they take nothing of the incoming change. */
export function withoutDroppedChanges(git: Git, config: Config): Git {
  const hash = '$(git hash-object --no-filters %A)';
  const guarded = (command: string): string =>
    `before=${hash}\n(\n${command}\n) || exit\ntest "${hash}" != "$before" || ${TEXT_MERGE}`;
  const keys = config.keysMatching(/^merge\..+\.driver$/);
  return withSettings(
    git,
    keys.map((key) => [key, guarded(config.get(key) || ':')]),
  );
}
