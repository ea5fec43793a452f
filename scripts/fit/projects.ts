// Public projects that maintain older branches. Their histories say which changes went to one.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Git } from '../../src/git/git';
import type { Branches } from '../../src/placement/habits/lines';

export interface Project {
  name: string;
  mainline: string;
  /** Matches the older branches. */
  older: RegExp;
  mergesUp?: boolean;
  before?: string;
}

/** Later history of Git, Symfony and pytest is kept for judging. */
export const BEFORE_2022 = '2021-12-31T23:59:59Z';
const MOST_OLDER = 12;

export const PROJECTS: Project[] = [
  { name: 'kamailio/kamailio', mainline: 'master', older: /^\d\.\d$/ },
  { name: 'longhorn/longhorn-manager', mainline: 'master', older: /^v1\.\d+\.x$/ },
  { name: 'rails/rails', mainline: 'main', older: /^\d-\d-stable$/ },
  { name: 'sqlalchemy/sqlalchemy', mainline: 'main', older: /^rel_\d_\d$/ },
  { name: 'containerd/containerd', mainline: 'main', older: /^release\/\d\.\d$/ },
  { name: 'OpenVPN/openvpn', mainline: 'master', older: /^release\/2\.\d$/ },
  { name: 'openstack/cinder', mainline: 'master', older: /^(stable|unmaintained)\/20/ },
  { name: 'openstack/oslo.messaging', mainline: 'master', older: /^(stable|unmaintained)\/20/ },
  { name: 'ros2/rclcpp', mainline: 'rolling', older: /^(foxy|galactic|humble|iron|jazzy)$/ },
  { name: 'composer/composer', mainline: 'main', older: /^2\.2$/ },
  { name: 'nextcloud/activity', mainline: 'master', older: /^stable\d\d$/ },
  { name: 'redis/redis', mainline: 'unstable', older: /^[5-7]\.\d$/ },
  { name: 'ansible/ansible', mainline: 'devel', older: /^stable-2\.\d+$/ },
  { name: 'etcd-io/etcd', mainline: 'main', older: /^release-3\.\d$/ },
  { name: 'moby/moby', mainline: 'master', older: /^(docker-)?2\d\.(\d+|x)$/ },
  { name: 'GStreamer/gstreamer', mainline: 'main', older: /^1\.2\d$/ },
  { name: 'vitejs/vite', mainline: 'main', older: /^v\d(\.\d)?$/ },
  { name: 'pytest-dev/pytest', mainline: 'main', older: /^[4-6]\.\d\.x$/, before: BEFORE_2022 },
  { name: 'spring-projects/spring-boot', mainline: 'main', older: /^\d\.\d\.x$/, mergesUp: true },
  { name: 'doctrine/dbal', mainline: '4.3.x', older: /^(3\.\d+|4\.[0-2])\.x$/, mergesUp: true },
  { name: 'sebastianbergmann/phpunit', mainline: 'main', older: /^\d+\.\d$/, mergesUp: true },
  { name: 'pallets/flask', mainline: 'main', older: /^stable$/, mergesUp: true },
  { name: 'silverstripe/silverstripe-framework', mainline: '5', older: /^(4\.1\d|5\.\d)$/, mergesUp: true },
  { name: 'FasterXML/jackson-core', mainline: '2.x', older: /^2\.1\d$/, mergesUp: true },
  { name: 'tytso/e2fsprogs', mainline: 'master', older: /^maint$/, mergesUp: true },
  { name: 'apache/guacamole-server', mainline: 'main', older: /^patch$/, mergesUp: true },
  { name: 'mariadb-corporation/mariadb-connector-c', mainline: '3.4', older: /^3\.[0-3]$/, mergesUp: true },
  { name: 'bestpractical/rt', mainline: '6.0-trunk', older: /^[45]\.\d-trunk$/, mergesUp: true },
  { name: 'api-platform/core', mainline: 'main', older: /^([23]\.\d|4\.[0-3])$/, mergesUp: true },
  { name: 'symfony/symfony', mainline: '6.0', older: /^(3\.4|4\.4|5\.[0-3])$/, mergesUp: true, before: BEFORE_2022 },
];

export function repositoryIn(folder: string, name: string): Git {
  const base = join(folder, name.replace('/', '+'));
  const path = [join(base, 'repo'), base].find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`There is no clone of ${name} at ${base}.`);
  return new Git(path);
}

/** Where a branch stood at a date, or stands now. */
const tipOf = (git: Git, branch: string, before?: string): Promise<string> =>
  git.line(['rev-list', '-1', '--first-parent', ...(before ? [`--before=${before}`] : []), `refs/heads/${branch}`]);

/** None counts as maintained today, so each counts for as long as it got commits. */
export async function branchesOf(git: Git, { mainline, older, mergesUp = false, before }: Project): Promise<Branches> {
  const numbers = (name: string): string => name.replace(/^\D+(?=\d)/, '');
  const names = (await git.lines(['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads']))
    .filter((name) => older.test(name))
    .sort((a, b) => numbers(a).localeCompare(numbers(b), 'en', { numeric: true }))
    .slice(-MOST_OLDER);
  const read = async (name: string): Promise<Branches['mainline']> => ({
    name,
    tip: await tipOf(git, name, before),
    isMaintained: false,
  });
  return { mainline: await read(mainline), older: await Promise.all(names.map(read)), mergesUp };
}
