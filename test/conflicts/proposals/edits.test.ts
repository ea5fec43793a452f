// Edits that touch without overlapping, by line and by word, and what makes joining them doubtful.
import assert from 'node:assert/strict';
import { backporting, FIXED, mergingUp, NEIGHBOURS, proposalIn, proposed, text } from '../../support/proposals';
import { lines } from '../../support/repo';

describe('a proposal for edits that touch', () => {
  it('has the change’s own line, and not the mainline’s beside it', async () => {
    const { isSure, texts } = await proposalIn(backporting(NEIGHBOURS));
    assert.deepEqual([isSure, texts], [true, { 'app.js': FIXED }]);
  });

  it('has both sides’ lines in a merge upwards', async () => {
    const { target: base, base: target, change: both } = NEIGHBOURS;
    const { isSure, texts } = await proposalIn(mergingUp({ base, target, change: { 'app.js': FIXED } }));
    assert.deepEqual([isSure, texts], [true, both]);
  });

  it('follows the target’s indentation', async () => {
    const { lines } = await proposed('a.py', {
      target: ['def run(job):', '    start(job)', '    finish(job)'],
      base: ['def run(job):', '    if job.ready:', '        start(job)', '        finish(job)'],
      change: [
        'def run(job):',
        '    if job.ready:',
        '        start(job)',
        '        if job:',
        '            start(job.next)',
        '        finish(job)',
      ],
    });
    assert.deepEqual(lines, [
      'def run(job):',
      '    start(job)',
      '    if job:',
      '        start(job.next)',
      '    finish(job)',
    ]);
  });

  it('keeps line ends, a missing last one and every byte', async () => {
    const file = (a, b) => `à ${a}\r\nsecond ${b}\r\nlast à`;
    const { texts } = await proposed('a.txt', { target: file(1, 1), base: file(1, 2), change: file(3, 2) });
    assert.equal(texts['a.txt'], file(3, 1));
  });

  it('ends the last line where the change does', async () => {
    const file = (a, b, end) => `first ${a}\nsecond ${b}\nlast${end}`;
    const { texts } = await proposed('a.txt', {
      target: file(1, 1, ''),
      base: file(1, 2, ''),
      change: file(3, 2, '\n'),
    });
    assert.equal(texts['a.txt'], file(3, 1, '\n'));
  });

  it('does not bring half of a block', async () => {
    const middle = ['prepare(first);', 'prepare(second);', 'prepare(third);', 'prepare(fourth);'];
    const proposal = await proposed('a.c', {
      target: ['open(file);', ...middle],
      base: ['open(file);', ...middle, 'flush(file, buffer);'],
      change: ['if (ready) { open(file);', ...middle, 'flush(file, buffer); }'],
    });
    assert.ok(!proposal || proposal.isPartial, String(proposal?.lines));
  });

  it('joins different words of one line, without being sure', async () => {
    const { lines, isSure } = await proposed('a.c', {
      target: ['send(socket, buffer, size);'],
      base: ['send(socket, buffer, size, flags);'],
      change: ['send(channel, buffer, size, flags);'],
    });
    assert.deepEqual([lines, isSure], [['send(channel, buffer, size);'], false]);
  });

  it('does not take a line that only ends the same for the change', async () => {
    const { lines } = await proposed('a.php', {
      target: ["'dsn' => \\sprintf('redis:%s', $host),"],
      base: ["'dsn' => sprintf('redis:%s', $host),"],
      change: ["sprintf('redis:%s', $host),"],
    });
    assert.deepEqual(lines, ["\\sprintf('redis:%s', $host),"]);
  });

  it('leaves only the real conflict marked', async () => {
    const { isPartial, isSure, texts } = await proposed('app.js', {
      target: lines({ 15: 'const value15 = first;' }),
      base: lines({ 6: 'const value6 = 60;', 15: 'const value15 = second;' }),
      change: lines({ 5: 'const value5 = 0;', 6: 'const value6 = 60;', 15: 'const value15 = third;' }),
    });
    const marked = '<<<<<<< 1.0\nconst value15 = first;\n=======\nconst value15 = third;\n>>>>>>>';
    assert.deepEqual([isPartial, isSure], [true, false]);
    assert.equal(texts['app.js'].replace(/>>>>>>> \w+/, '>>>>>>>'), lines({ 5: 'const value5 = 0;', 15: marked }));
  });
});

describe('there is no proposal', () => {
  it('where both sides changed the same word', async () => {
    assert.equal(
      await proposed('a.c', { target: ['x = a * b;'], base: ['x = a + b;'], change: ['x = a - b;'] }),
      undefined,
    );
  });

  it('for a binary file or a large one', async () => {
    for (const rest of ['\0', 'a line\n'.repeat(200_000)]) {
      const [target, base, change] = Object.values(NEIGHBOURS).map((files) => files['app.js'] + rest);
      assert.equal(await proposed('app.js', { target, base, change }), undefined);
    }
  });
});

describe('a proposal is not sure', () => {
  it('when a name is then declared twice', async () => {
    const middle = [
      'function run() {',
      '  first(a);',
      '  second(b);',
      '  third(c);',
      '  fourth(d);',
      '  fifth(e);',
      '}',
    ];
    const { isSure, why } = await proposed(
      'a.js',
      {
        base: middle,
        target: middle.with(1, '  first(a, b);').toSpliced(5, 0, '  const limit = 1;'),
        change: middle.toSpliced(2, 0, '  const limit = 2;'),
      },
      mergingUp,
    );
    assert.deepEqual([isSure, why.endsWith('The result declares limit twice.')], [false, true]);
  });

  it('when a line that only the target has may need the same change', async () => {
    const { isSure, why } = await proposed(
      'a.c',
      {
        base: ['copy(name, input, size);'],
        target: ['copy(name, input, size);', 'copy(title, input, size);'],
        change: ['copy(name, input, size - 1);'],
      },
      mergingUp,
    );
    assert.equal(isSure, false);
    assert.match(why, /“copy\(title, input, size\);” on main may need the same change/);
  });

  it('when the file is one that git must not merge by lines', async () => {
    const target = { '.gitattributes': text('*.js -merge'), 'app.js': lines() };
    const [base, change] = [{ 'app.js': lines({ 15: 'newer' }) }, { 'app.js': lines({ 5: 'fixed', 15: 'newer' }) }];
    assert.equal((await proposalIn(backporting({ target, base, change }))).isSure, false);
  });
});
