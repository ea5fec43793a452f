// Calls one forge's API: with its token, page by page, within its rate limit, and only for what has changed.
import { request } from '@octokit/request';
import { RequestError } from '@octokit/request-error';
import type { OctokitResponse } from '@octokit/types';
import { delay } from 'es-toolkit/promise';
import { cancelled } from '../git/errors';
import { MILLISECONDS } from '../util/time';
import { MOST_LISTED } from './connector';
import { failureOf, ForgeError, hasStatus, notTheApi, secondsToWait, unreachable } from './failures';
import type { ReplyCache } from './replyCache';
import type { Token } from './tokens';

const MOST_ATTEMPTS = 4;
const LONGEST_CALL_MS = 20_000;
/** A longer wait is the user's to decide. */
const LONGEST_WAIT_SECONDS = 60;

type Method = 'GET' | 'POST' | 'PATCH' | 'PUT';
export type CallValues = Record<string, unknown>;
/** Turns the server's JSON into what is needed of it, which is also all that is cached. */
type Read<Reply, T> = (reply: Reply) => T;

export interface ClientOptions {
  token: Token;
  fetch: typeof fetch;
  cache: ReplyCache;
  signal?: AbortSignal;
  onWait?: (message: string) => void;
  log?: (line: string) => void;
}

export interface Api {
  /** Made from the token's own site, and from nothing else. */
  root: string;
  /** The route of the project itself. */
  project: string;
  headers: Record<string, string>;
}

export class Client {
  /** After it, every other call would only wait to fail in the same way. */
  private lastingFailure?: ForgeError;

  constructor(
    private readonly api: Api,
    private readonly options: ClientOptions,
  ) {}

  async get<Reply, T>(route: string, values: CallValues, read: Read<Reply, T>): Promise<T> {
    return (await this.getPage(route, values, read)).value;
  }

  /** A project that the token may not see has the same status as something in it that does not exist. */
  requireProject(): Promise<undefined> {
    return this.get(this.api.project, {}, () => undefined);
  }

  /** Undefined for what does not exist. */
  async find<Reply, T>(route: string, read: Read<Reply, T>): Promise<T | undefined> {
    try {
      return await this.get(route, {}, read);
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      return this.requireProject();
    }
  }

  /** Pages are asked for by number, so that no address of the server's choosing gets the token. */
  async list<Item, T>(
    route: string,
    values: CallValues,
    read: Read<Item, T>,
    isLast?: (item: T) => boolean,
  ): Promise<T[]> {
    const items: T[] = [];
    for (let page = 1; items.length < MOST_LISTED; page++) {
      const paged = page > 1 ? { ...values, page } : values;
      const { value, hasNext } = await this.getPage(route, paged, (reply: Item[]) => reply.map(read));
      items.push(...value);
      if (!hasNext || !value.length || (isLast && value.some(isLast))) break;
    }
    return items;
  }

  async send<Reply, T = void>(method: Method, route: string, values: CallValues, read?: Read<Reply, T>): Promise<T> {
    const { data } = await this.call(method, route, values);
    return this.readReply(data, read ?? (() => undefined as T));
  }

  private async getPage<Reply, T>(
    route: string,
    values: CallValues,
    read: Read<Reply, T>,
  ): Promise<{ value: T; hasNext: boolean }> {
    const { cache } = this.options;
    const key = `${this.api.root}${route} ${JSON.stringify(values)}`;
    const kept = cache.get<T>(key);
    try {
      const { data, headers } = await this.call('GET', route, values, kept?.etag);
      const page = { value: this.readReply(data, read), hasNext: /rel="next"/.test(headers.link ?? '') };
      // Later pages shift with every change to the first.
      if (headers.etag && !values.page) await cache.set(key, { ...page, etag: headers.etag });
      return page;
    } catch (error) {
      if (kept && hasStatus(error, 304)) return kept;
      throw error;
    }
  }

  private readReply<Reply, T>(data: unknown, read: Read<Reply, T>): T {
    try {
      if (typeof data !== 'object') throw new Error('The reply is not JSON.');
      return read(data as Reply);
    } catch (error) {
      throw notTheApi(this.options.token).causedBy(error);
    }
  }

  private async call(
    method: Method,
    route: string,
    values: CallValues,
    etag?: string,
  ): Promise<OctokitResponse<unknown>> {
    const { token, signal, onWait, log } = this.options;
    let url = this.api.root + route;
    for (let attempt = 1; ; attempt++) {
      if (this.lastingFailure) throw this.lastingFailure;
      const reply = await this.attempt(method, url, values, etag);
      log?.(`${method} ${url} [${reply.status}]`);
      if (reply.status < 300) return reply;
      const { location } = reply.headers;
      const moved = location && URL.canParse(location, url) ? new URL(location, url) : undefined;
      const wait = secondsToWait(reply);
      const mayRepeat = attempt < MOST_ATTEMPTS;
      if (mayRepeat && reply.status < 400 && moved?.origin === new URL(url).origin) url = moved.origin + moved.pathname;
      else if (mayRepeat && wait !== undefined && wait <= LONGEST_WAIT_SECONDS) {
        onWait?.(`${new URL(url).host} limits its calls, and asks to wait ${wait} s.`);
        await delay(wait * MILLISECONDS, { signal }).catch(() => Promise.reject(cancelled()));
      } else {
        const failure = failureOf(token, method, reply, moved);
        if (wait !== undefined || reply.status === 401) this.lastingFailure = failure;
        throw failure;
      }
    }
  }

  /** Resolves whatever the status is. */
  private async attempt(
    method: Method,
    url: string,
    values: CallValues,
    etag?: string,
  ): Promise<OctokitResponse<unknown>> {
    const { token, fetch, signal } = this.options;
    const timeout = AbortSignal.timeout(LONGEST_CALL_MS);
    const { origin } = new URL(url);
    try {
      return await request(`${method} ${url.slice(origin.length)}`, {
        ...values,
        baseUrl: origin,
        headers: { ...this.api.headers, 'user-agent': 'branchwise', ...(etag && { 'if-none-match': etag }) },
        request: { fetch, redirect: 'manual', signal: signal ? AbortSignal.any([signal, timeout]) : timeout },
      });
    } catch (error) {
      if (signal?.aborted) throw cancelled();
      if (error instanceof RequestError && error.response) return error.response;
      this.lastingFailure = unreachable(token, error, timeout.aborted);
      throw this.lastingFailure;
    }
  }
}
