// Tries the board's needed cells in memory, one at a time and only while they are in view.
import type * as vscode from 'vscode';
import { explain, isKind } from '../../git/errors';
import { readCommit } from '../../git/log';
import { describeOutlook, tryPick, tryPickQuickly } from '../../operations/backports/tryPick';
import { integrationBranch } from '../../workflow/layout';
import type { OpenRepository } from '../repositories/openRepository';

interface Cell {
  branch: string;
  commit: string;
}

interface Result extends Cell {
  state: string;
  text: string;
  /** Of the branch, when it was tried. */
  tip: string;
}

export class Trials {
  private untried: Cell[] = [];
  /** Those that conflict, and wait for the slower search for proposals and earlier changes. */
  private readonly conflicting: Cell[] = [];
  private isRunning = false;

  constructor(
    private readonly repo: OpenRepository,
    private readonly log: vscode.LogOutputChannel,
    private readonly report: (result: Result) => void,
  ) {}

  async request(cells: Cell[]): Promise<void> {
    this.untried = cells;
    if (this.isRunning) return;
    this.isRunning = true;
    while (this.untried.length || this.conflicting.length) {
      const isQuick = this.untried.length > 0;
      const cell = this.untried.shift() ?? this.conflicting.shift();
      if (cell) await this.tryCell(cell, isQuick);
    }
    this.isRunning = false;
  }

  stop(): void {
    this.untried = [];
    this.conflicting.length = 0;
  }

  private async tryCell(cell: Cell, isQuick: boolean): Promise<void> {
    const { snapshot, git } = this.repo;
    const tip = snapshot && integrationBranch(snapshot, cell.branch)?.tip;
    if (!snapshot || !tip) return;
    try {
      const commit = await readCommit(git, cell.commit);
      const outlook = await (isQuick
        ? tryPickQuickly(snapshot, git, commit, tip)
        : tryPick(snapshot, git, commit, { name: cell.branch, tip }));
      const isWaiting = this.conflicting.some((each) => each.commit === cell.commit && each.branch === cell.branch);
      if (isQuick && outlook.state === 'conflicts' && !isWaiting) this.conflicting.push(cell);
      this.report({ ...cell, tip, state: outlook.state, text: describeOutlook(outlook) });
    } catch (error) {
      if (!isKind(error, 'not-downloaded')) this.log.error(explain(error));
      this.report({ ...cell, tip, state: 'unknown', text: explain(error) });
    }
  }
}
