// The part of the built-in Git extension's API that Branchwise uses.
import type { Command, Disposable, Event, Uri } from 'vscode';

export interface GitRepository {
  readonly rootUri: Uri;
  readonly inputBox: { value: string };
  readonly state: { readonly HEAD?: { name?: string; commit?: string }; readonly onDidChange: Event<void> };
  status(): Promise<void>;
  /** Missing in older versions. Type 0 is a local branch. */
  isBranchProtected?(branch: { type: 0; name: string; upstream?: { remote: string; name: string } }): boolean;
}

export interface PushErrorHandler {
  /** True says that the user has been told. */
  handlePushError(
    repository: GitRepository,
    remote: unknown,
    refspec: string,
    error: { stderr?: string },
  ): Promise<boolean>;
}

export interface GitApi {
  readonly state: 'uninitialized' | 'initialized';
  readonly git: { readonly path: string; readonly env?: Record<string, string> };
  readonly repositories: GitRepository[];
  readonly onDidChangeState: Event<unknown>;
  readonly onDidOpenRepository: Event<GitRepository>;
  readonly onDidCloseRepository: Event<GitRepository>;
  toGitUri(uri: Uri, ref: string): Uri;
  registerPushErrorHandler(handler: PushErrorHandler): Disposable;
  registerPostCommitCommandsProvider(provider: { getCommands(repository: GitRepository): Command[] }): Disposable;
}

export interface GitExtension {
  readonly enabled: boolean;
  getAPI(version: 1): GitApi;
}

/** The variables through which git asks the editor for credentials. */
export const credentialEnvironment = ({ git }: GitApi): Record<string, string> =>
  Object.fromEntries(Object.entries(git.env ?? {}).filter(([key]) => /ASKPASS|^VSCODE_GIT_IPC_HANDLE$/.test(key)));
