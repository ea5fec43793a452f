// Lets a job push with the forge's token, so that it need not be written to a file that its checks could read.
import { withSettings } from './config';
import type { Git } from './git';

const HELPER = '!f() { test "$1" != get || printf "username=x-access-token\\npassword=%s\\n" "$BRANCHWISE_TOKEN"; }; f';

/** Git asks this helper only for the token's own site. Beside another helper it is not added: git would store the token there. */
export async function lendToken(git: Git): Promise<Git> {
  const { token } = git.options;
  if (!token) return git;
  const helpers = await git.records(['config', '-z', '--get-regexp', '^credential\\.(.*\\.)?helper$'], { ok: [0, 1] });
  // An empty value clears the list so far.
  if (helpers.slice(helpers.lastIndexOf('credential.helper\n') + 1).length) return git;
  const key = `credential.${new URL(token.site).origin}.helper`;
  return withSettings(git, [[key, HELPER]]).with({ env: { BRANCHWISE_TOKEN: token.value } });
}
