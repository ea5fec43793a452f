// Keeps git's batch commands running for work that reads and writes objects a few at a time. Starting a process costs
// more than most such questions, and simple-git cannot feed a running one.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NEWLINE } from '../util/bytes';
import type { Config } from './config';
import type { Git, Oid } from './git';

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
const MOST_NAMES = 2000;

interface BatchAnswer {
  line: string;
  content: Buffer;
}

/** Answers each line with a line. Where contents were asked for, they follow an object's header. */
class BatchProcess {
  private hasEnded = false;
  private readonly waiting: { hasContent: boolean; resolve: (answer?: BatchAnswer) => void }[] = [];
  private chunks: Buffer[] = [];
  private bytesLacking = 0;

  constructor(private readonly child: ChildProcessWithoutNullStreams) {
    const end = (): void => {
      this.hasEnded = true;
      for (const { resolve } of this.waiting.splice(0)) resolve();
    };
    child.on('error', end).on('close', end).stdin.on('error', end);
    child.stderr.resume();
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
  }

  /** Undefined when git has ended. */
  async ask(lines: string[], hasContent = false): Promise<BatchAnswer[] | undefined> {
    if (this.hasEnded) return undefined;
    this.child.stdin.write(lines.map((line) => `${line}\n`).join(''));
    const next = (): Promise<BatchAnswer | undefined> =>
      new Promise((resolve) => {
        this.waiting.push({ hasContent, resolve });
      });
    const answers = await Promise.all(lines.map(next));
    return answers.every((answer) => !!answer) ? answers : undefined;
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
      const line = data.toString('latin1', 0, end);
      const size = this.waiting[0]?.hasContent && OBJECT_HEADER.exec(line)?.[3];
      const next = end + 1 + (size ? Number(size) + 1 : 0);
      this.bytesLacking = next - data.length;
      if (this.bytesLacking > 0) break;
      this.waiting.shift()?.resolve({ line, content: data.subarray(end + 1, next - 1) });
      data = data.subarray(next);
    }
    this.chunks = [data];
  }
}

/** Each process is started by its first question. */
interface OpenObjects {
  git: Git;
  users: number;
  reader?: BatchProcess;
  writer?: { process: BatchProcess; folder: string; files: number };
}

const running = new Map<string, OpenObjects>();

/** In a partial clone each question says whether it may download, and a shallow one hides parents, so those go without. */
export async function withOpenObjects<T>(
  { repository: { git, commonDir }, config }: { repository: { git: Git; commonDir: string }; config: Config },
  work: () => Promise<T>,
): Promise<T> {
  if (config.partialClone || existsSync(join(commonDir, 'shallow'))) return work();
  const open = running.get(git.cwd) ?? { git, users: 0 };
  running.set(git.cwd, open);
  open.users++;
  try {
    return await work();
  } finally {
    if (!--open.users) {
      running.delete(git.cwd);
      open.reader?.close();
      open.writer?.process.close();
      if (open.writer) rmSync(open.writer.folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}

const openFor = ({ cwd, options }: Git): OpenObjects | undefined =>
  options.env?.GIT_DIR || options.signal?.aborted ? undefined : running.get(cwd);

/** Undefined where the caller has to start git itself, which then also says what is wrong. */
export async function askOpenObjects(
  git: Git,
  names: readonly string[],
  contents: boolean,
): Promise<(GitObject | undefined)[] | undefined> {
  const open = openFor(git);
  if (!open || names.length > MOST_NAMES || !names.every((name) => FIXED_NAME.test(name))) return undefined;
  open.reader ??= new BatchProcess(open.git.start(['cat-file', '--batch-command']));
  const answers = await open.reader.ask(
    names.map((name) => `${contents ? 'contents' : 'info'} ${name}`),
    contents,
  );
  return answers?.map(({ line, content }) => {
    const [, oid, type = '', size] = OBJECT_HEADER.exec(line) ?? [];
    return oid ? { oid, type, size: Number(size), content } : undefined;
  });
}

/** The same for writing a commit, whose text `textFor` makes from its tree's id. */
export async function writeOpenCommit(
  git: Git,
  tree: string,
  textFor: (tree: Oid) => string,
): Promise<Oid | undefined> {
  const [object] = (await askOpenObjects(git, [`${tree}^{tree}`], false)) ?? [];
  const open = openFor(git);
  if (!open || !object) return undefined;
  open.writer ??= {
    folder: mkdtempSync(join(tmpdir(), 'branchwise-')),
    process: new BatchProcess(open.git.start(['hash-object', '-w', '-t', 'commit', '--no-filters', '--stdin-paths'])),
    files: 0,
  };
  const file = join(open.writer.folder, String(open.writer.files++));
  writeFileSync(file, textFor(object.oid));
  return (await open.writer.process.ask([file]))?.[0]?.line;
}
