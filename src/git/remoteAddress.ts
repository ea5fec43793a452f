// The address that git really uses for a remote, after `url.*.insteadOf` and `url.*.pushInsteadOf`.
import type { Config } from './config';

export type Direction = 'fetch' | 'push';

export interface RemoteAddress {
  /** As it stands in the configuration. */
  written: string;
  resolved: string;
}

/** The longest matching prefix wins. */
function rewritten(config: Config, address: string, rule: 'insteadof' | 'pushinsteadof'): string | undefined {
  const rules = config
    .keysMatching(new RegExp(`^url\\..+\\.${rule}$`))
    .flatMap((key) =>
      config.all(key).map((short) => ({ short, long: key.slice('url.'.length, key.lastIndexOf('.')) })),
    );
  const [best] = rules.filter(({ short }) => address.startsWith(short)).sort((a, b) => b.short.length - a.short.length);
  return best && best.long + address.slice(best.short.length);
}

/** The first one, where a remote has several. */
export function remoteAddress(config: Config, remote: string, direction: Direction): RemoteAddress {
  const [pushUrl] = direction === 'push' ? config.all(`remote.${remote}.pushurl`) : [];
  const written = pushUrl ?? config.all(`remote.${remote}.url`)[0] ?? '';
  const forPush = direction === 'push' && !pushUrl ? rewritten(config, written, 'pushinsteadof') : undefined;
  return { written, resolved: forPush ?? rewritten(config, written, 'insteadof') ?? written };
}

/** What to give `ls-remote` or `fetch` to reach the repository that a push would. */
export function pushedRepository(config: Config, remote: string): string {
  const [fetched, pushed] = [remoteAddress(config, remote, 'fetch'), remoteAddress(config, remote, 'push')];
  return fetched.resolved === pushed.resolved ? remote : pushed.resolved;
}
