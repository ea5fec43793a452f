// Keeps passwords and tokens out of texts and environments.

/** Over HTTP a token often stands in the place of the user's name, so that goes too. */
const WEB_USER = /\b((?:https?|ftps?):\/\/)[^\s/]{1,2000}@/gi;
const OTHER_PASSWORD = /(:\/\/[^\s/:@]{0,200}):[^\s/]{1,2000}@/g;
const QUERY_TOKEN = /([?&][\w-]{0,40}(?:token|password|secret)=)[^\s&'"]+/gi;

export const withoutCredentials = (text: string): string =>
  text.replace(WEB_USER, '$1').replace(OTHER_PASSWORD, '$1@').replace(QUERY_TOKEN, '$1');

/** The variables from which Branchwise, gh, glab and their like take a forge's token. */
export const isTokenVariable = (name: string): boolean =>
  /^((BRANCHWISE|GH|GITHUB|GITLAB|GITEA|FORGEJO)_(ENTERPRISE_|ACCESS_)?|OAUTH_)TOKEN$/i.test(name);
