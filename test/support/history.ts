/** Appends `length` empty commits to a branch with one git process. */
export function longLine(repo, branch, length) {
  const commits = Array.from({ length }, (_, i) => {
    const from = i ? '' : `from ${repo.oid(branch)}\n`;
    return `commit refs/heads/${branch}\ncommitter Test <test@example.com> ${(repo.clock += 60)} +0000\ndata 4\nStep\n${from}`;
  });
  repo.feed(commits.join('\n'), 'fast-import', '--quiet');
}
