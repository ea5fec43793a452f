// The part of the built-in Git extension's API that Branchwise uses.
import type { Event, Uri } from 'vscode';

export interface GitRepository {
  readonly rootUri: Uri;
  readonly inputBox: { value: string };
  readonly state: { readonly HEAD?: { name?: string; commit?: string }; readonly onDidChange: Event<void> };
  status(): Promise<void>;
}

export interface GitApi {
  readonly state: 'uninitialized' | 'initialized';
  readonly git: { readonly path: string; readonly env?: Record<string, string> };
  readonly repositories: GitRepository[];
  readonly onDidChangeState: Event<unknown>;
  readonly onDidOpenRepository: Event<GitRepository>;
  readonly onDidCloseRepository: Event<GitRepository>;
}

export interface GitExtension {
  readonly enabled: boolean;
  readonly onDidChangeEnablement: Event<boolean>;
  getAPI(version: 1): GitApi;
}

/** The variables through which git asks the editor for credentials. */
export const credentialEnvironment = ({ git }: GitApi): Record<string, string> =>
  Object.fromEntries(Object.entries(git.env ?? {}).filter(([key]) => /ASKPASS|^VSCODE_GIT_IPC_HANDLE$/.test(key)));
