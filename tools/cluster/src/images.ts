import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Command,
  findProgram,
  type Home,
  HOST,
  mariadbFlags,
  mariadbProgram,
  postgresqlProgram,
  processOptions,
  runIn,
  type Server,
  SERVERS,
  writeIn,
} from '@thetis/testbed';
import { CHECKOUT, type Placed } from './placement';

/** Does with this machine's programs what an image's entry point does. */
export interface Image {
  /** Whose account runs it, and which signal stops it. Thetis has none: it runs as the caller. */
  readonly server?: Server;
  /** Fills an empty volume. */
  initialize?(container: Placed, home: Home): Promise<void>;
  command(container: Placed, home: Home): Command;
}

function variable({ name, environment }: Placed, key: string): string {
  const value = environment[key];
  if (!value) throw new Error(`${name} needs ${key}`);
  return value;
}

const onlyPort = ({ ports }: Placed): string => String([...ports.values()][0]);

function initScripts({ paths }: Placed): string {
  const scripts = [...paths].filter(([target]) => target.startsWith('/docker-entrypoint-initdb.d/'));
  return scripts.map(([, path]) => readFileSync(path, 'utf8')).join('\n');
}

function feed(home: Home, { program, args }: Command, input: string): void {
  execFileSync(program, args, { ...processOptions(home), input, stdio: 'pipe' });
}

const thetis: Image = {
  command: ({ command }) => ({ program: process.execPath, args: [join(CHECKOUT, 'bin/thetis.js'), ...command] }),
};

const postgres: Image = {
  server: SERVERS.postgresql,

  async initialize(container, home) {
    const passwordFile = writeIn(home, 'password', variable(container, 'POSTGRES_PASSWORD'));
    const login = [`--username=${variable(container, 'POSTGRES_USER')}`, `--pwfile=${passwordFile}`];
    await runIn(home, {
      program: postgresqlProgram('initdb'),
      args: ['--pgdata=data', ...login, '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C.UTF-8'],
    });
    rmSync(passwordFile);
    const alone = (database: string): Command => ({
      program: postgresqlProgram('postgres'),
      args: ['--single', '-j', '-c', 'exit_on_error=on', '-D', 'data', database],
    });
    const database = variable(container, 'POSTGRES_DB');
    feed(home, alone('postgres'), `CREATE DATABASE ${database}`);
    feed(home, alone(database), initScripts(container));
  },

  command: (container) => ({
    program: postgresqlProgram('postgres'),
    args: [...container.command.slice(1), '-D', 'data', '-h', HOST, '-p', onlyPort(container), '-k', ''],
  }),
};

const mariadb: Image = {
  server: SERVERS.mariadb,

  async initialize(container, home) {
    const flags = mariadbFlags(home.directory);
    await runIn(home, { program: mariadbProgram('mariadb-install-db'), args: [...flags, '--skip-test-db'] });
    const database = variable(container, 'MARIADB_DATABASE');
    const password = variable(container, 'MARIADB_PASSWORD').replace(/['\\]/g, '\\$&');
    const statements = [
      // Turns on the grant tables, which a bootstrap starts without.
      'FLUSH PRIVILEGES',
      `CREATE DATABASE ${database} CHARACTER SET utf8mb4`,
      `GRANT ALL ON ${database}.* TO '${variable(container, 'MARIADB_USER')}'@'%' IDENTIFIED BY '${password}'`,
      `USE ${database}`,
      initScripts(container),
    ];
    feed(home, { program: mariadbProgram('mariadbd'), args: [...flags, '--bootstrap'] }, statements.join(';\n'));
  },

  command: (container, { directory }) => ({
    program: mariadbProgram('mariadbd'),
    args: [
      ...mariadbFlags(directory),
      ...container.command.slice(1),
      `--bind-address=${HOST}`,
      `--port=${onlyPort(container)}`,
      `--socket=${join(directory, 'socket')}`,
    ],
  }),
};

const redis: Image = {
  server: SERVERS.redis,
  command: (container) => ({
    program: findProgram('redis-server', SERVERS.redis.debianPackage),
    args: [...container.command.slice(1), '--bind', HOST, '--port', onlyPort(container)],
  }),
};

const IMAGES = new Map(Object.entries({ postgres, mariadb, redis }));

export function imageOf({ service }: Placed): Image {
  const image = service.build ? thetis : IMAGES.get(service.image?.split(':')[0] ?? '');
  if (!image) throw new Error(`No program of this machine stands in for the image of ${service.name}`);
  return image;
}
