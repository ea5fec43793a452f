// GitHub and GitLab cannot be run here. Every call to GitHub is checked against its published description, and answered
// with the example from there. GitLab's is on no registry, so its calls are spelt out as its documentation has them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { requireGitHubDescriptions } from '../../scripts/lib/forgeTools.mjs';
import { gitHub } from '../../src/forge/github';
import { gitLab } from '../../src/forge/gitlab';
import { ReplyCache } from '../../src/forge/replyCache';
import { open } from '../support/core';
import { Repo } from '../support/repo';

const [OID, OTHER] = ['a'.repeat(40), 'b'.repeat(40)];
const TEXT = { title: 'Fix', body: 'Text\n/merge' };

async function connectorOf(make, site, path, answer) {
  const fetch = async (url, { method, body, headers }) => {
    assert.equal(headers.authorization, 'Bearer secret');
    const [status, data, more] = answer(method, new URL(url), body && JSON.parse(body), headers);
    return Response.json(data, { status, headers: more });
  };
  return make(path, {
    token: { site, value: 'secret', source: 'the test' },
    fetch,
    cache: new ReplyCache(await open(Repo.init())),
  });
}

/** Makes every call there is, and returns the answers. */
async function useEveryCall(connector) {
  const used = new Set(['page']);
  const call = (name, ...args) => used.add(name) && connector[name](...args);
  const fork = ['dev', 'shop'];
  const answers = {
    request: await call('request', 12),
    ofCommit: await call('requestOfCommit', OID),
    all: await call('requests', {}),
    own: await call('requests', {
      base: '1.x',
      onlyOpen: true,
      head: { branch: 'fix/a&b', fork: await call('forkKey', fork) },
    }),
    commits: await call('commits', 12),
    isFailing: await call('isFailing', { number: 12, tip: OID }),
    opened: await call('open', { ...TEXT, base: '1.x', head: 'fix' }),
    fromFork: await call('open', { ...TEXT, base: '1.x', head: 'fix', fork }),
    user: await call('user'),
    comments: await call('comments', 12),
  };
  await call('update', 12, TEXT);
  await call('addLabels', 12, ['bug', 'needs review']);
  await call('comment', 12, TEXT.body);
  await call('comment', 12, TEXT.body, 7);
  if (connector.draftRelease) await call('draftRelease', 'v9.9.9', 'Notes');
  assert.deepEqual([...used].sort(), Object.keys(connector).sort());
  return answers;
}

/** Answers as the description says, and notes what it does not allow. */
function describedBy(name, root, faults) {
  const description = JSON.parse(readFileSync(join(requireGitHubDescriptions(), `${name}.json`), 'utf8'));
  const follow = (value) =>
    value.$ref
      ? value.$ref
          .split('/')
          .slice(1)
          .reduce((part, key) => part[key], description)
      : value;
  const ajv = new Ajv({ strict: false, validateFormats: false, coerceTypes: true });
  const check = (schema, value, what) => ajv.validate(schema, value) || faults.push(`${what}: ${ajv.errorsText()}`);
  // A fixed word outranks a placeholder.
  const routes = Object.keys(description.paths).sort((a, b) => a.split('{').length - b.split('{').length);
  return (method, url, body, headers) => {
    const path = url.href.split('?')[0].replace(root, '');
    const route = routes.find((each) => new RegExp(`^${each.replace(/\{[^}]+\}/g, '[^/]+')}$`).test(path));
    const operation = description.paths[route]?.[method.toLowerCase()];
    if (!operation || operation.deprecated || headers['x-github-api-version'] !== '2022-11-28')
      faults.push(`${method} ${url}`);
    for (const [key, value] of url.searchParams) {
      const parameter = operation.parameters.map(follow).find((each) => each.in === 'query' && each.name === key);
      check(parameter?.schema ?? false, value, `${route}?${key}`);
    }
    const schema = operation.requestBody?.content['application/json'].schema;
    const form = schema?.oneOf?.[0] ?? schema;
    if (body || form) check({ ...form, additionalProperties: false }, body, `the body of ${method} ${route}`);
    const status = Object.keys(operation.responses).find((code) => code.startsWith('2'));
    const { examples } = follow(operation.responses[status]).content['application/json'];
    return [Number(status), follow(Object.values(examples)[0]).value];
  };
}

describe('the calls to GitHub', () => {
  const SITES = [
    ['api.github.com', 'https://github.com', 'https://api.github.com'],
    ['api.github.com', 'https://acme.ghe.com', 'https://api.acme.ghe.com'],
    ['ghes-3.17', 'https://github.corp.example', 'https://github.corp.example/api/v3'],
  ];
  for (const [name, site, root] of SITES)
    it(`are those of its description on ${site}, and its examples are understood`, async () => {
      const faults = [];
      const connector = await connectorOf(gitHub, site, ['acme', 'shop'], describedBy(name, root, faults));
      const answers = await useEveryCall(connector).finally(() => assert.deepEqual(faults, []));
      const { id, url, author, labels, milestone, state, base, head, fork, tip, mergedAs, updated } = answers.request;
      assert.deepEqual(
        [id, url, author, labels, milestone],
        ['#1347', `${site}/acme/shop/pull/1347`, 'octocat', ['bug'], 'v1.0'],
      );
      assert.deepEqual(
        [state, base, head, fork, tip.length, mergedAs.length, updated],
        ['merged', 'master', 'new-topic', '', 40, 40, 1296068472],
      );
      for (const request of [answers.ofCommit, answers.all[0], answers.opened]) assert.equal(request.number, 1347);
      assert.deepEqual(answers.commits, [{ subject: 'Fix all the bugs', authorTime: 1302796849 }]);
      assert.deepEqual([answers.own, answers.isFailing, answers.user], [[], false, 'octocat']);
      assert.deepEqual(answers.comments, [{ id: 1, body: 'Me too', author: 'octocat' }]);
    });

  it('take a trial merge for no merge, a failed check run for failing, and a job’s token for no user', async () => {
    const described = describedBy('api.github.com', 'https://api.github.com', []);
    const sent = [];
    const connector = await connectorOf(
      gitHub,
      'https://github.com',
      ['acme', 'shop'],
      (method, url, body, headers) => {
        sent.push(body ?? url.searchParams.get('head'));
        const [status, data] = described(method, url, body, headers);
        if (/\/(user|status)$/.test(url.pathname)) return [403, { message: 'Resource not accessible by integration' }];
        if (data.check_runs) return [status, { check_runs: [{ ...data.check_runs[0], conclusion: 'failure' }] }];
        if (body?.base === 'barred')
          return [403, { message: 'GitHub Actions is not permitted to create or approve pull requests.' }];
        return [
          status,
          data.head ? { ...data, merged_at: null, draft: true, head: { ...data.head, repo: null } } : data,
        ];
      },
    );
    const { state, mergedAs, fork } = await connector.request(12);
    assert.deepEqual([state, mergedAs, fork], ['draft', undefined, '?']);
    assert.deepEqual([await connector.isFailing({ tip: OID }), await connector.user()], [true, undefined]);
    await connector.requests({ head: { branch: 'fix', fork: '' } });
    await connector.open({ ...TEXT, base: 'main', head: 'fix', fork: ['acme', 'other'] });
    assert.deepEqual(sent.slice(-2), [
      'acme:fix',
      { ...TEXT, base: 'main', head: 'acme:fix', head_repo: 'acme/other' },
    ]);
    await assert.rejects(
      connector.open({ ...TEXT, base: 'barred', head: 'fix' }),
      /It says: GitHub Actions is not permitted/,
    );
  });
});

describe('the calls to GitLab', () => {
  const REQUEST = {
    iid: 12,
    title: 'Fix',
    description: null,
    state: 'merged',
    draft: false,
    author: { username: 'dev' },
    labels: ['backport::1.x'],
    milestone: { title: '1.0.1' },
    target_branch: '1.x',
    source_branch: 'fix/a&b',
    source_project_id: 4,
    target_project_id: 3,
    sha: OTHER,
    merge_commit_sha: null,
    squash_commit_sha: OID,
    updated_at: '2026-01-02T03:04:05.000Z',
    head_pipeline: { status: 'failed' },
  };
  const REPLIES: [RegExp, unknown][] = [
    [/^GET \/user$/, { username: 'dev' }],
    [/^GET \/projects\/dev%2Fshop$/, { id: 4 }],
    [/^GET \/projects\/[^/]+$/, { id: 3 }],
    [/^GET .*\/commits$/, [{ message: 'Fix a\nlong line\n\nText', authored_date: '2026-01-02T04:04:05.000+01:00' }]],
    [/^GET .*\/notes$/, [{ id: 7, body: 'Thanks', author: { username: 'dev' } }]],
    [/^GET .*\/merge_requests$/, [REQUEST]],
    [/./, REQUEST],
  ];

  it('are those of its documentation, and let no line of a message act as a command', async () => {
    const calls = [];
    const connector = await connectorOf(
      gitLab,
      'https://example.com/lab',
      ['acme', 'web', 'shop'],
      (method, url, body) => {
        const call = `${method} ${url.pathname.replace('/lab/api/v4', '')}`;
        calls.push(
          [call.replace('/projects/acme%2Fweb%2Fshop', '…') + url.search, JSON.stringify(body)].join(' ').trim(),
        );
        return [200, REPLIES.find(([pattern]) => pattern.test(call))[1]];
      },
    );
    const answers = await useEveryCall(connector);
    const [order, text] = ['order_by=updated_at&sort=desc', String.raw`"Text\n\\/merge"`];
    assert.deepEqual(calls, [
      'GET …/merge_requests/12',
      `GET …/repository/commits/${OID}/merge_requests`,
      `GET …/merge_requests?per_page=100&state=all&${order}`,
      'GET /projects/dev%2Fshop',
      `GET …/merge_requests?per_page=100&state=opened&${order}&target_branch=1.x&source_branch=fix%2Fa%26b`,
      'GET …/merge_requests/12/commits?per_page=100',
      'GET …/merge_requests/12?render_html=false',
      `POST …/merge_requests {"title":"Fix","description":${text},"source_branch":"fix","target_branch":"1.x"}`,
      'GET …',
      `POST /projects/dev%2Fshop/merge_requests {"title":"Fix","description":${text},"source_branch":"fix","target_branch":"1.x","target_project_id":3}`,
      'GET /user',
      'GET …/merge_requests/12/notes?per_page=100',
      `PUT …/merge_requests/12 {"title":"Fix","description":${text}}`,
      'PUT …/merge_requests/12 {"add_labels":"bug,needs review"}',
      `POST …/merge_requests/12/notes {"body":${text}}`,
      `PUT …/merge_requests/12/notes/7 {"body":${text}}`,
    ]);
    const { id, url, state, mergedAs, milestone, updated } = answers.request;
    assert.deepEqual(
      [id, url, state, mergedAs, milestone],
      ['!12', 'https://example.com/lab/acme/web/shop/-/merge_requests/12', 'merged', OID, '1.0.1'],
    );
    assert.deepEqual([answers.ofCommit, answers.own], [answers.request, [answers.request]]);
    assert.deepEqual(answers.commits, [{ subject: 'Fix a long line', authorTime: updated }]);
    assert.deepEqual(
      [answers.isFailing, answers.user, answers.comments],
      [true, 'dev', [{ id: 7, body: 'Thanks', author: 'dev' }]],
    );
  });
});
