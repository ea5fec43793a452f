// A process that runs a plan and is killed, with no chance to clean up, right after its Nth git command that may write.
// If it survives, it prints how many there were.
import { readFileSync } from 'node:fs';
import { openRepository } from '../../src/git/repository';
import { Runner } from '../../src/operations/engine/runner';

/** These change nothing, or only add objects, so a death there is the same as one after the previous command. */
const HARMLESS =
  /^(blame|cat-file|check-[\w-]+|commit-tree|config (-z )?--(get|list)[\w-]*|diff[\w-]*|fmt-merge-msg|for-each-ref|grep|hash-object|interpret-trailers|log|ls-\w+|mailinfo|merge-(base|file|tree)|mktree|patch-id|rev-list|rev-parse|show-ref|stash list|status|stripspace|symbolic-ref (-q|--quiet)|var|version|worktree list|write-tree) /;

async function main([folder, planFile, verb, after]) {
  let calls = 0;
  const log = (args) => {
    const words = args.filter((arg, i) => arg !== '-c' && args[i - 1] !== '-c');
    const command = words.slice(words.findIndex((word) => !word.startsWith('-'))).join(' ');
    if (!HARMLESS.test(`${command} `) && ++calls === Number(after)) process.kill(process.pid, 'SIGKILL');
  };
  const runner = new Runner(await openRepository(folder, { log }));
  if (verb === 'start') await runner.start(JSON.parse(readFileSync(planFile, 'utf8')), { resolveIn: 'own' });
  else await runner[verb]({ resolveIn: 'own' });
  console.log(calls);
}

void main(process.argv.slice(2) as never);
