import * as vscode from 'vscode';
import { isLegacyText } from '../../conflicts/encoding';
import type { Oid } from '../../git/git';
import { probeObjects, readObjects } from '../../git/objects';
import type { GitObject } from '../../git/openObjects';
import { waitUntil } from '../../util/waitUntil';
import type { Repositories } from './repositories';

const SCHEME = 'branchwise-blob';
const OPENING_MS = 20_000;
const BOM = '\uFEFF';

interface Address {
  root: string;
  oid?: Oid;
  submodule?: boolean;
  /** The conflict whose proposal this is a side of. */
  proposalFor?: string;
}

/** A read-only file with a blob's contents, or an empty one. The path gives it its language. */
export function blobUri(root: string, path: string, oid?: Oid, submodule?: boolean): vscode.Uri {
  const address: Address = { root, oid: oid && /[^0]/.test(oid) ? oid : undefined, submodule };
  return vscode.Uri.from({ scheme: SCHEME, path: `/${path}`, query: JSON.stringify(address) });
}

export const asSideOfProposal = (uri: vscode.Uri, proposalFor: string): vscode.Uri =>
  uri.with({ query: JSON.stringify({ ...addressOf(uri), proposalFor }) });

/** Undefined for any other kind of address. */
export const addressOf = (uri: vscode.Uri): Address | undefined =>
  uri.scheme === SCHEME ? (JSON.parse(uri.query) as Address) : undefined;

/** The encoding to assume for text that is not Unicode. */
export function legacyEncoding(root: string): string {
  const configured = vscode.workspace.getConfiguration('files', vscode.Uri.file(root)).get('encoding', 'utf8');
  return configured.startsWith('utf') ? 'windows1252' : configured;
}

export async function decode(root: string, bytes: Uint8Array): Promise<string> {
  return vscode.workspace.decode(bytes, { encoding: isLegacyText(bytes) ? legacyEncoding(root) : 'utf8' });
}

/** A file system and not a text provider, so that images preview and the editor handles encodings and size. */
export class BlobFileSystem implements vscode.FileSystemProvider, vscode.Disposable {
  readonly onDidChangeFile = new vscode.EventEmitter<vscode.FileChangeEvent[]>().event;
  private readonly registration: vscode.Disposable;

  constructor(private readonly repositories: Repositories) {
    this.registration = vscode.workspace.registerFileSystemProvider(SCHEME, this, {
      isReadonly: true,
      isCaseSensitive: true,
    });
  }

  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    return { type: vscode.FileType.File, ctime: 0, mtime: 0, size: (await this.find(uri, probeObjects)).size };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const { content } = await this.find(uri, readObjects);
    return isLegacyText(content)
      ? Buffer.from(BOM + (await decode((JSON.parse(uri.query) as Address).root, content)))
      : content;
  }

  private async find(uri: vscode.Uri, read: typeof readObjects): Promise<Pick<GitObject, 'size' | 'content'>> {
    const { root, oid, submodule } = JSON.parse(uri.query) as Address;
    if (!oid || submodule) {
      const content = Buffer.from(oid ? `Submodule at commit ${oid}\n` : '');
      return { size: content.length, content };
    }
    // After a reload, the editor asks for its tabs' files before the Git extension has found the repository.
    await waitUntil(() => !!this.repositories.at(root), OPENING_MS);
    const [object] = await read((await this.repositories.choose(root)).git, [oid]);
    if (!object) throw vscode.FileSystemError.Unavailable('This clone does not have that version of the file.');
    return object;
  }

  private readonly refuse = (): never => {
    throw vscode.FileSystemError.NoPermissions();
  };
  readonly readDirectory = this.refuse;
  readonly createDirectory = this.refuse;
  readonly writeFile = this.refuse;
  readonly delete = this.refuse;
  readonly rename = this.refuse;

  watch(): vscode.Disposable {
    return vscode.Disposable.from();
  }

  dispose(): void {
    this.registration.dispose();
  }
}
