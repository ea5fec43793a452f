import { availableParallelism } from 'node:os';

/** Runs the jobs in order, as many at once as there are cores. One that fails does not stop the others. */
export async function runInLanes(jobs) {
  const waiting = [...jobs];
  const failures = [];
  const lane = async () => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job().catch((error) => failures.push(error));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  if (failures.length) throw new Error(failures.map(({ message }) => message).join('\n'));
}
