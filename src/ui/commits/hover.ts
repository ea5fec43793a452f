import * as vscode from 'vscode';
import { readCommit } from '../../git/log';
import { resolveRev, shortOid } from '../../git/refs';
import { branchesHolding } from '../../placement/change/baseBranch';
import { firstRelease } from '../../placement/reach/origin';
import { listed, MANY } from '../../util/words';
import type { Repositories } from '../repositories/repositories';
import { belongsTo } from '../warning/messageDocuments';

/** Hovering over a commit id in a commit message tells where that commit is. */
export function commitHovers(repositories: Repositories): vscode.HoverProvider {
  return {
    async provideHover(document, position) {
      const range = document.getWordRangeAtPosition(position, /\b[0-9a-f]{7,64}\b/);
      const repo = repositories.all.find((each) => belongsTo(document, each)) ?? repositories.current;
      if (!range || !repo?.snapshot) return undefined;
      const { git, snapshot } = repo;
      const oid = await resolveRev(repo.git, `${document.getText(range)}^{commit}`);
      if (!oid) return undefined;
      const commit = await readCommit(git, oid);
      const [holders, release] = await Promise.all([branchesHolding(git, snapshot, [commit]), firstRelease(git, oid)]);
      const where = `${holders.length ? `In ${listed(holders, MANY)}` : 'In no maintained branch'}. ${release ? `First released in ${release}` : 'No release has this very commit'}.`;
      // In a code block, a subject cannot become a link.
      return new vscode.Hover(
        new vscode.MarkdownString().appendCodeblock(`${shortOid(oid)} ${commit.subject}\n${where}`, 'text'),
        range,
      );
    },
  };
}
