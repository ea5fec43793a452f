// Keeps one `git cat-file` running for work that reads objects a few at a time. simple-git cannot feed a running process.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { NEWLINE } from '../util/bytes';
import type { Config } from './config';
import type { Git, Oid } from './git';
import type { Repository } from './repository';

export interface GitObject {
  oid: Oid;
  type: string;
  size: number;
  content: Buffer;
}

export const OBJECT_HEADER = /^([0-9a-f]+) (blob|tree|commit|tag) (\d+)$/;
/** Any other name may stand for something else by the next question. */
const FIXED_NAME = /^[0-9a-f]{40,64}(\^\{(tree|commit)\}|:(?!\.\.?\/).*)?$/;
/** More are better read in one go, with pauses. */
const MOST_NAMES = 500;

interface Waiting {
  contents: boolean;
  resolve: (object: GitObject | undefined) => void;
  reject: (error: Error) => void;
}

class ObjectProcess {
  users = 0;
  hasEnded = false;
  private readonly waiting: Waiting[] = [];
  private chunks: Buffer[] = [];
  private bytesLacking = 0;

  constructor(private readonly child: ChildProcessWithoutNullStreams) {
    const end = (): void => {
      this.hasEnded = true;
      for (const { reject } of this.waiting.splice(0)) reject(new Error('git cat-file has ended.'));
    };
    child.on('error', end).on('close', end).stdin.on('error', end);
    child.stderr.resume();
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
  }

  ask(names: readonly string[], contents: boolean): Promise<(GitObject | undefined)[]> {
    this.child.stdin.write(names.map((name) => `${contents ? 'contents' : 'info'} ${name}\n`).join(''));
    const answer = (): Promise<GitObject | undefined> =>
      new Promise((resolve, reject) => {
        this.waiting.push({ contents, resolve, reject });
      });
    return Promise.all(names.map(answer));
  }

  close(): void {
    this.child.stdin.end();
  }

  private receive(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.bytesLacking -= chunk.length;
    if (this.bytesLacking > 0) return;
    let data = Buffer.concat(this.chunks);
    for (let end = data.indexOf(NEWLINE); end >= 0; end = data.indexOf(NEWLINE)) {
      const [, oid, type = '', sizeText] = OBJECT_HEADER.exec(data.toString('latin1', 0, end)) ?? [];
      const size = Number(sizeText);
      const next = end + 1 + (oid && this.waiting[0]?.contents ? size + 1 : 0);
      this.bytesLacking = next - data.length;
      if (this.bytesLacking > 0) break;
      this.waiting.shift()?.resolve(oid ? { oid, type, size, content: data.subarray(end + 1, next - 1) } : undefined);
      data = data.subarray(next);
    }
    this.chunks = [data];
  }
}

const running = new Map<string, ObjectProcess>();

/** In a partial clone each question says whether it may download, and a shallow one hides parents, so those go without. */
export async function withOpenObjects<T>(
  { repository: { git }, config, shallow }: { repository: Repository; config: Config; shallow: boolean },
  work: () => Promise<T>,
): Promise<T> {
  if (config.partialClone || shallow) return work();
  const open = running.get(git.cwd) ?? new ObjectProcess(git.start(['cat-file', '--batch-command']));
  running.set(git.cwd, open);
  open.users++;
  try {
    return await work();
  } finally {
    if (!--open.users) {
      running.delete(git.cwd);
      open.close();
    }
  }
}

/** Undefined where the caller has to start git itself, which then also says what is wrong. */
export async function askOpenObjects(
  { cwd, options }: Git,
  names: readonly string[],
  contents: boolean,
): Promise<(GitObject | undefined)[] | undefined> {
  const open = running.get(cwd);
  const isPlain = !options.env?.GIT_DIR && !options.signal?.aborted && names.length <= MOST_NAMES;
  if (!open || open.hasEnded || !isPlain || !names.every((name) => FIXED_NAME.test(name))) return undefined;
  return open.ask(names, contents).catch(() => undefined);
}
