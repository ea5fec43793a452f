// A process that runs a plan and is killed, with no chance to clean up, right after its Nth git command.
import { readFileSync } from 'node:fs';
import { openRepository } from '../../src/git/repository';
import { Runner } from '../../src/operations/engine/runner';

async function main([folder, planFile, verb, after]) {
  let calls = 0;
  // Reading changes nothing, so a death there is the same as one after the previous command.
  const writes =
    /^(update-ref|symbolic-ref HEAD|read-tree|update-index -z|checkout-index --force --index|reset|merge|cherry-pick|revert|rebase|am|commit|tag|switch|stash|worktree (add|remove)|push|fetch|cvsimport|config --local)\b/;
  const log = (args) => {
    const command = args.filter((arg, i) => arg !== '-c' && args[i - 1] !== '-c').join(' ');
    if (
      writes.test(`${command} `) &&
      !/^merge-/.test(command) &&
      !/^commit-/.test(command) &&
      ++calls === Number(after)
    )
      process.kill(process.pid, 'SIGKILL');
  };
  const runner = new Runner(await openRepository(folder, { log }));
  if (verb === 'start') await runner.start(JSON.parse(readFileSync(planFile, 'utf8')), { resolveIn: 'own' });
  else await runner[verb]({ resolveIn: 'own' });
}

void main(process.argv.slice(2) as never);
