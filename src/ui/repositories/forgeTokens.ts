// The sites that the user has connected to, and their tokens: in VS Code's GitHub sign-in, or in its secret storage.
import { omit } from 'es-toolkit/object';
import * as vscode from 'vscode';
import type { RemoteUrl } from '../../forge/remoteUrl';
import { asSite, GITHUB, pathOn, type Token } from '../../forge/tokens';

const SITES_KEY = 'forgeSites';
const SCOPES = ['repo'];

/** The first two are VS Code's names for its sign-ins. */
type Keeper = 'github' | 'github-enterprise' | 'secret';

const secretKey = (site: string): string => `token ${site}`;
const enterpriseSettings = (): vscode.WorkspaceConfiguration => vscode.workspace.getConfiguration('github-enterprise');

/** The sign-in for Enterprise serves the one site that its setting names. */
function signInFor(site: string): Keeper | undefined {
  if (site === GITHUB) return 'github';
  return asSite(enterpriseSettings().get('uri')) === site ? 'github-enterprise' : undefined;
}

export class ForgeTokens implements vscode.Disposable {
  private readonly emitter = new vscode.EventEmitter<void>();
  readonly onDidChange = this.emitter.event;

  constructor(private readonly context: vscode.ExtensionContext) {}

  private get sites(): Record<string, Keeper> {
    return this.context.globalState.get(SITES_KEY, {});
  }

  get isEmpty(): boolean {
    return !Object.keys(this.sites).length;
  }

  siteOf(project: RemoteUrl): string | undefined {
    return Object.keys(this.sites).find((site) => pathOn(site, project));
  }

  /** It asks the user nothing. */
  async tokenFor(project: RemoteUrl): Promise<Token | undefined> {
    const site = this.siteOf(project);
    const keeper = site && this.sites[site];
    if (!keeper) return undefined;
    if (keeper === 'secret') {
      const value = await this.context.secrets.get(secretKey(site));
      return value ? { site, value, source: 'the editor' } : undefined;
    }
    const session =
      keeper === signInFor(site) && (await vscode.authentication.getSession(keeper, SCOPES, { silent: true }));
    return session ? { site, value: session.accessToken, source: 'the editor’s sign-in' } : undefined;
  }

  /** Returns false where the editor's sign-in is taken by another Enterprise site. */
  async signInToGitHub(site: string, isAgain: boolean): Promise<boolean> {
    if (site !== GITHUB && !enterpriseSettings().get('uri'))
      await enterpriseSettings().update('uri', site, vscode.ConfigurationTarget.Global);
    const keeper = signInFor(site);
    if (!keeper) return false;
    await vscode.authentication.getSession(
      keeper,
      SCOPES,
      isAgain ? { forceNewSession: true } : { createIfNone: true },
    );
    await this.setKeeper(site, keeper);
    return true;
  }

  async store({ site, value }: Token): Promise<void> {
    await this.context.secrets.store(secretKey(site), value);
    await this.setKeeper(site, 'secret');
  }

  /** The editor's sign-in stays, since other extensions use it. */
  async forget(site: string): Promise<void> {
    await this.context.secrets.delete(secretKey(site));
    await this.setKeeper(site, undefined);
  }

  private async setKeeper(site: string, keeper?: Keeper): Promise<void> {
    await this.context.globalState.update(SITES_KEY, {
      ...omit(this.sites, [site]),
      ...(keeper && { [site]: keeper }),
    });
    this.emitter.fire();
  }

  dispose(): void {
    this.emitter.dispose();
  }
}
