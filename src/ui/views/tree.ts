import * as vscode from 'vscode';
import { reportCaught } from '../../git/caught';
import { explain } from '../../git/errors';
import type { CommandId } from '../common/offers';
import type { Target } from '../common/target';
import type { OpenRepository, UpdateKind } from '../repositories/openRepository';
import type { Repositories } from '../repositories/repositories';

type Nodes = TreeNode[] | Promise<TreeNode[]>;

export interface TreeNode extends Target {
  label: string;
  /** Tells it from its siblings across refreshes, where the label does not. */
  key?: string;
  description?: string;
  /** What a screen reader says in place of the label. */
  spoken?: string;
  tooltip?: string | vscode.MarkdownString;
  /** A codicon, with a theme colour after a space. */
  icon?: string;
  /** Gives it the icon of this file. */
  file?: vscode.Uri;
  /** Words that the menus in package.json look for. */
  context?: string;
  /** The command that a click runs on it. */
  click?: CommandId;
  /** A file that a click opens. */
  opens?: vscode.Uri;
  /** A command of the Git extension that a click runs on its repository. */
  gitCommand?: string;
  expanded?: boolean;
  /** Needs to return no more than `limit` nodes. */
  children?: (limit: number) => Nodes;
}

export interface NodeSource {
  on: UpdateKind;
  roots: (repo: OpenRepository, limit: number) => Nodes;
  /** When given, the view is redrawn only if this has changed. */
  fingerprint?: (repo: OpenRepository) => string;
}

interface PlacedNode extends TreeNode {
  place: string;
  more?: string;
}

const PAGE = 200;

export const note = (label: string, tooltip = label, icon = 'info'): TreeNode => ({ label, tooltip, icon });

function targetOf({ repository, branch, into, commit, path, stage, id, answer }: Target): Target {
  return { repository, branch, into, commit, path, stage, id, answer };
}

/** A view of plain nodes, grouped by repository when there are several, with long lists in pages. */
export class NodeTree implements vscode.TreeDataProvider<PlacedNode>, vscode.Disposable {
  readonly view: vscode.TreeView<PlacedNode>;
  private readonly emitter = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.emitter.event;
  private readonly limits = new Map<string, number>();
  private readonly subscription: vscode.Disposable;
  private fingerprint?: string;

  constructor(
    private readonly name: string,
    private readonly repositories: Repositories,
    private readonly source: NodeSource,
  ) {
    this.view = vscode.window.createTreeView(`branchwise.${name}`, { treeDataProvider: this, canSelectMany: true });
    this.subscription = repositories.onDidChange(({ kind, repo }) => {
      if (kind !== source.on && repo) return;
      const fingerprint = source.fingerprint && repositories.all.map(source.fingerprint).join();
      if (fingerprint === undefined || fingerprint !== this.fingerprint) this.redraw();
      this.fingerprint = fingerprint;
    });
  }

  redraw(): void {
    this.emitter.fire();
  }

  showMore(place: string): void {
    this.limits.set(place, (this.limits.get(place) ?? PAGE) + PAGE);
    this.redraw();
  }

  async getChildren(parent?: PlacedNode): Promise<PlacedNode[]> {
    const place = parent?.place ?? '';
    const limit = this.limits.get(place) ?? PAGE;
    let nodes: TreeNode[];
    try {
      nodes = await (parent ? (parent.children?.(limit + 1) ?? []) : this.roots(limit + 1));
    } catch (error) {
      reportCaught(error);
      nodes = [note(explain(error), undefined, 'error')];
    }
    const seen = new Map<string, number>();
    const placed = nodes.slice(0, limit).map((node): PlacedNode => {
      const key = node.key ?? node.label;
      seen.set(key, (seen.get(key) ?? 0) + 1);
      return { repository: parent?.repository, ...node, place: `${place}/${key}:${seen.get(key)}` };
    });
    return nodes.length > limit
      ? [...placed, { label: 'Show more…', icon: 'ellipsis', place: `${place}/…`, more: place }]
      : placed;
  }

  private async roots(limit: number): Promise<TreeNode[]> {
    const { all } = this.repositories;
    const lists = await Promise.all(all.map(async (repo) => this.source.roots(repo, limit)));
    if (all.length === 1) return lists.flat().map((node) => ({ ...node, repository: all[0]?.root }));
    return all.flatMap((repo, i): TreeNode[] => {
      const { name: label, root, snapshot } = repo;
      const children = (own: number): Nodes => this.source.roots(repo, own);
      return lists[i]?.length
        ? [
            {
              label,
              key: root,
              description: snapshot?.refs.head.branch,
              tooltip: root,
              icon: 'repo',
              repository: root,
              expanded: true,
              children,
            },
          ]
        : [];
    });
  }

  getTreeItem(node: PlacedNode): vscode.TreeItem {
    const { Expanded, Collapsed, None } = vscode.TreeItemCollapsibleState;
    const parentState = node.expanded ? Expanded : Collapsed;
    const item = new vscode.TreeItem(node.label, node.children ? parentState : None);
    const [icon, colour] = node.icon?.split(' ') ?? [];
    item.id = node.place;
    item.description = node.description;
    item.tooltip = node.tooltip;
    item.contextValue = node.context;
    item.resourceUri = node.file;
    item.iconPath = icon
      ? new vscode.ThemeIcon(icon, colour ? new vscode.ThemeColor(colour) : undefined)
      : node.file && vscode.ThemeIcon.File;
    item.accessibilityInformation = { label: [node.spoken ?? node.label, node.description].filter(Boolean).join(', ') };
    if (node.more !== undefined)
      item.command = { title: 'Show More', command: 'branchwise.showMore', arguments: [this.name, node.more] };
    else if (node.click)
      item.command = { title: 'Open', command: `branchwise.${node.click}`, arguments: [targetOf(node)] };
    else if (node.opens) item.command = { title: 'Open', command: 'vscode.open', arguments: [node.opens] };
    else if (node.gitCommand && node.repository)
      item.command = { title: 'Run', command: node.gitCommand, arguments: [vscode.Uri.file(node.repository)] };
    return item;
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.emitter, this.subscription).dispose();
  }
}
