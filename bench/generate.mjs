// Writes a history shaped like a large gitworkflows project: merged topics, a maint some releases back, and open topics.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { run } from '../scripts/lib/run.mjs';

const FILES = 200;
const source = (file, edit) =>
  Array.from({ length: 200 }, (_, i) =>
    i === edit % 200 ? `int changed_${edit};\n` : `int value_${file}_${i} = ${i};\n`,
  ).join('');

/** `since` is the share of the history that is newer than maint. */
export async function generate(folder, { commits, branches, since }) {
  run('git', ['init', '-q', '--template=', '-b', 'master', folder]);
  const child = spawn('git', ['fast-import', '--quiet'], { cwd: folder, stdio: ['pipe', 'inherit', 'inherit'] });
  const write = async (text) => child.stdin.write(text) || once(child.stdin, 'drain');
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const step = Math.floor((15 * 365 * 86_400) / commits);
  let mark = 0;
  const commit = async (ref, message, parents, files = '') => {
    const links = parents.map((parent, i) => `${i ? 'merge' : 'from'} :${parent}\n`).join('');
    const body = `${message}\n\n${'An explanation of the usual length. '.repeat(12)}\n`;
    await write(
      `commit refs/heads/${ref}\nmark :${++mark}\ncommitter A <a@example.com> ${1_300_000_000 + mark * step} +0000\n${data(body)}${links}${files}\n`,
    );
    return mark;
  };
  const point = (ref, at) => write(`reset refs/${ref}\nfrom :${at}\n\n`);
  const edit = (file, n) => `M 100644 inline src/file${file}.c\n${data(source(file, n))}`;

  let master = await commit('master', 'Start', [], Array.from({ length: FILES }, (_, i) => edit(i, 0)).join(''));
  let maint;
  const open = Math.floor(branches / 6);
  const merged = Math.floor((commits - open * 4) / 4);
  for (let i = 0; i < merged; i++) {
    let tip = master;
    for (let n = 0; n < 3; n++) tip = await commit('master', `Work ${i}.${n}`, [tip]);
    if (i >= merged - (branches - open)) await point(`heads/done/topic-${i}`, tip);
    master = await commit(
      'master',
      `Merge branch 'done/topic-${i}'`,
      [master, tip],
      i % 50 ? '' : edit((i / 50) % FILES, i),
    );
    if (i % Math.floor(merged / 1000 + 1) === 0) await point(`tags/v1.${i}.0`, master);
    if (!maint && i >= merged * (1 - since)) await point('heads/maint', (maint = master));
  }
  master = await commit('master', "Merge branch 'maint'", [master, await commit('maint', 'Fix', [maint])]);
  const testing = { next: master, seen: master };
  for (let i = 0; i < open; i++) {
    let tip = master;
    for (let n = 0; n < 3; n++) tip = await commit(`open/topic-${i}`, `Open ${i}.${n}`, [tip]);
    const into = i % 2 ? 'next' : 'seen';
    testing[into] = await commit(into, `Merge branch 'open/topic-${i}' into ${into}`, [testing[into], tip]);
  }
  child.stdin.end();
  await once(child, 'close');
  run('git', ['pack-refs', '--all'], { cwd: folder });
}
