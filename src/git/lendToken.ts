// Lets a job push with the forge's token, so that it need not be written to a file that its checks could read.
import { withSettings } from './config';
import type { Git } from './git';

const HELPER = '!f() { test "$1" != get || printf "username=x-access-token\\npassword=%s\\n" "$BRANCHWISE_TOKEN"; }; f';

/**
 * Only for an address on the token's own site, which git has no other credentials for. Beside another helper, git would
 * store the token there. `remote` is a remote's name or an address.
 */
export async function lendToken(git: Git, remote: string): Promise<Git> {
  const { token } = git.options;
  if (!token) return git;
  const { origin } = new URL(token.site);
  if (!(await git.line(['ls-remote', '--get-url', '--', remote])).startsWith(`${origin}/`)) return git;
  const helpers = await git.records(['config', '-z', '--get-regexp', '^credential\\.(.*\\.)?helper$'], { ok: [0, 1] });
  // An empty value clears the list so far.
  if (helpers.slice(helpers.lastIndexOf('credential.helper\n') + 1).length) return git;
  return withSettings(git, [[`credential.${origin}.helper`, HELPER]]).with({ env: { BRANCHWISE_TOKEN: token.value } });
}
