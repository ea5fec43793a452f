// Makes a log fit to be pasted in public. It takes out too much rather than too little.
import { withoutCredentials } from './credentials';

const REMOVED = '[removed]';

const PRIVATE_KEY = /-----BEGIN [A-Z ]{0,30}PRIVATE KEY[^]*?(?:-----END [A-Z ]{0,40}-----|$)/g;
const AUTHORIZATION = /\b(authorization["']?\s{0,5}[:=]\s{0,5}|bearer\s{1,5})[^\n]+/gi;
const NAMED_SECRET =
  /((?:token|secret|passw(?:or)?d|passphrase|credential|(?:api|access|private)[-_]?key)[\w-]{0,40}["']?(?: {0,5}[:=] {0,5}))(?:"[^"\n]*"|'[^'\n]*'|\S+)/gi;
const SECRET_FLAG = /(--[\w-]{0,20}(?:token|secret|password|pass) {1,5})\S+/gi;
/** The prefixes of GitHub, GitLab, npm, Slack, AWS and Atlassian, and a JSON web token. */
const KNOWN_TOKEN = /\b(?:gh[pousr]_|github_pat_|gl[a-z]{2,4}-|npm_|xox[a-z]-|AKIA|ASIA|ATATT|ATBB|eyJ)[\w.=-]{16,}/g;
/** A remote such as git@host:path is no mail address. */
const MAIL_ADDRESS = /(?<![\w.+-])(?!git@)[\w.+-]{1,64}@[a-z][\w-]{0,62}(?:\.[\w-]{1,63}){1,8}/gi;

export function withoutSecrets(text: string, home: string): string {
  const cleaned = withoutCredentials(text)
    .replace(PRIVATE_KEY, REMOVED)
    .replace(AUTHORIZATION, `$1${REMOVED}`)
    .replace(NAMED_SECRET, `$1${REMOVED}`)
    .replace(SECRET_FLAG, `$1${REMOVED}`)
    .replace(KNOWN_TOKEN, REMOVED)
    .replace(MAIL_ADDRESS, REMOVED);
  // On Windows, git writes the same folder with forward slashes.
  const spellings = home.length > 1 ? [home, home.replaceAll('\\', '/')] : [];
  return spellings.reduce((rest, folder) => rest.replaceAll(folder, '~'), cleaned);
}
