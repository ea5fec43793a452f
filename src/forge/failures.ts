// Says why a call to the forge has failed, and what to do about it.
import type { OctokitResponse } from '@octokit/types';
import { BranchwiseError } from '../git/errors';
import { MINUTE, nowInSeconds } from '../util/time';
import { count } from '../util/words';
import type { Token } from './tokens';

const LONGEST_QUOTE = 300;
/** For a limit that names no time. */
const USUAL_WAIT_SECONDS = 60;
const CERTIFICATE_CODE = /CERT|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER/;

type FailedReply = Pick<OctokitResponse<unknown>, 'status' | 'headers' | 'data'>;

export class ForgeError extends BranchwiseError {
  /** Missing where the server did not answer. */
  status?: number;

  constructor(message: string, hint?: string) {
    super('forge-failed', message, hint);
  }
}

export const hasStatus = (error: unknown, status: number): boolean =>
  error instanceof ForgeError && error.status === status;

/** For `catch`, where that status is an answer. */
export const unlessStatus =
  <T>(status: number, fallback: T) =>
  (error: unknown): T => {
    if (hasStatus(error, status)) return fallback;
    throw error;
  };

const hostOf = ({ site }: Token): string => new URL(site).host;

/** Some servers repeat the token that they refuse. */
const quote = (token: Token, text: string): string =>
  text.replaceAll(token.value, '…').replace(/\s+/g, ' ').trim().slice(0, LONGEST_QUOTE).replace(/\.$/, '');

function wordsOf(data: unknown): string {
  if (typeof data === 'string') return data.trimStart().startsWith('<') ? '' : data;
  if (!data || typeof data !== 'object') return '';
  if (Array.isArray(data)) return data.map(wordsOf).filter(Boolean).join('; ');
  const { message, errors, error, error_description: description } = data as Record<string, unknown>;
  return wordsOf([message ?? description ?? error, errors]);
}

/** Undefined for a reply that is not about a rate limit. */
export function secondsToWait({ status, headers, data }: FailedReply): number | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const { 'retry-after': after } = headers;
  const isUsedUp = String(headers['x-ratelimit-remaining'] ?? headers['ratelimit-remaining']) === '0';
  const reset = Number(headers['x-ratelimit-reset'] ?? headers['ratelimit-reset']);
  const given = after === undefined ? NaN : Number(after);
  if (given >= 0) return Math.ceil(given);
  if (isUsedUp && reset) return Math.max(1, Math.ceil(reset - nowInSeconds()));
  return status === 429 || /rate limit/i.test(wordsOf(data)) ? USUAL_WAIT_SECONDS : undefined;
}

function explainReply(token: Token, method: string, reply: FailedReply, moved?: URL): ForgeError {
  const { status } = reply;
  const [host, words, wait] = [hostOf(token), quote(token, wordsOf(reply.data)), secondsToWait(reply)];
  const said = words ? ` It says: ${words}.` : '';
  const own = `the token from ${token.source}`;
  if (wait !== undefined)
    return new ForgeError(
      `The rate limit of ${host} is used up.`,
      `Try again in ${count(Math.ceil(wait / MINUTE) || 1, 'minute')}.`,
    );
  if (moved && status < 400)
    return new ForgeError(
      `${host} redirects to ${quote(token, moved.origin)}, and a token follows no redirect to another host.`,
      'If the project has moved, change the remote’s address and give a token for that host.',
    );
  if (status === 401)
    return new ForgeError(`${host} does not accept ${own}. It may have expired.`, 'Give a new one.').offering(
      'connectForge',
    );
  if (status === 403) {
    const message = method === 'GET' ? `${host} does not let ${own} read this.` : `${host} lets ${own} only read.`;
    return new ForgeError(message + said, 'Give one with that permission.').offering('connectForge');
  }
  if (status === 404)
    return new ForgeError(
      `${host} does not have this, or does not show it to ${own}.${said}`,
      'Check the remote’s address, the kind of forge, and what the token may do.',
    );
  if (status === 407)
    return new ForgeError(`The proxy for ${host} wants a password.`, 'Put it in the proxy’s address.');
  return new ForgeError(`${host} answered with status ${status}.${said}`, status >= 500 ? 'Try again later.' : '');
}

export const failureOf = (token: Token, method: string, reply: FailedReply, moved?: URL): ForgeError =>
  // A rate limit may come as 403 too, and must not pass for a missing permission.
  Object.assign(explainReply(token, method, reply, moved), {
    status: secondsToWait(reply) === undefined ? reply.status : 429,
  });

export const notTheApi = (token: Token): ForgeError =>
  new ForgeError(
    `The answer of ${hostOf(token)} is not that of its API.`,
    'Check the kind of forge, and whether a sign-in page stands before it.',
  );

function rootCause(error: unknown): { message: string; code?: unknown } {
  if (!(error instanceof Error)) return { message: String(error) };
  return error.cause instanceof Error ? rootCause(error.cause) : error;
}

/** The error itself is not kept, since it holds the call's headers. */
export function unreachable(token: Token, error: unknown, hasTimedOut: boolean): ForgeError {
  const host = hostOf(token);
  const root = rootCause(error);
  if (root instanceof ForgeError) return root;
  const { message, code = '' } = root;
  const cause = hasTimedOut ? 'it took too long to answer' : quote(token, message || String(code));
  if (CERTIFICATE_CODE.test(String(code)))
    return new ForgeError(
      `The certificate of ${host} is not trusted: ${cause}.`,
      'For a private certificate authority, name its file with "git config http.sslCAInfo FILE".',
    );
  return new ForgeError(`${host} cannot be reached: ${cause}.`, 'Check the network and the proxy.');
}
