// The latest replies with their ETags. GitHub does not count a call whose answer is "not modified".
import { CacheFile } from '../git/cacheFile';
import type { Repository } from '../git/repository';

const CACHE_VERSION = 1;
const MOST_KEPT = 50;

export interface KeptReply<T> {
  etag: string;
  value: T;
  hasNext: boolean;
}

export class ReplyCache {
  private readonly file: CacheFile<[string, KeptReply<unknown>][]>;
  private kept?: Map<string, KeptReply<unknown>>;

  constructor(repository: Repository) {
    this.file = new CacheFile(repository, 'forge-replies', CACHE_VERSION);
  }

  private get replies(): Map<string, KeptReply<unknown>> {
    this.kept ??= new Map(this.file.read());
    return this.kept;
  }

  get<T>(key: string): KeptReply<T> | undefined {
    return this.replies.get(key) as KeptReply<T> | undefined;
  }

  set(key: string, reply: KeptReply<unknown>): Promise<void> {
    this.replies.delete(key);
    this.replies.set(key, reply);
    return this.file.write([...this.replies].slice(-MOST_KEPT));
  }
}
