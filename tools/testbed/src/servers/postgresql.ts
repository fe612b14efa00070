import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { findProgram, processOptions, runIn, writeIn } from '../programs';
import { type Server, testbedPort } from '../server';
import { sqlServerAccess } from '../sql-access';

export const POSTGRESQL = sqlServerAccess('postgresql', testbedPort(25432));
const { host, port, user, password, database } = POSTGRESQL.login;

const PACKAGE = 'postgresql';
/** Debian keeps the server's programs off the PATH, in a folder for each version. */
const VERSIONS = '/usr/lib/postgresql';

export function postgresqlProgram(name: string): string {
  const newestFirst = existsSync(VERSIONS) ? readdirSync(VERSIONS).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = newestFirst.map((version) => join(VERSIONS, version, 'bin'));
  return findProgram(name, PACKAGE, folders);
}

const SETTINGS = {
  listen_addresses: host,
  port,
  unix_socket_directories: '',
  max_connections: 200,
  shared_buffers: '512MB',
  max_wal_size: '2GB',
};

export const postgresql: Server = {
  port,
  debianPackage: PACKAGE,
  systemUser: 'postgres',
  stopSignal: 'SIGINT',

  async initialize(home) {
    await runIn(home, {
      program: postgresqlProgram('initdb'),
      args: [
        '--pgdata=data',
        `--username=${user}`,
        `--pwfile=${writeIn(home, 'password', password)}`,
        '--auth=scram-sha-256',
        '--encoding=UTF8',
        '--locale=C.UTF-8',
        // Users' servers sort text by language, not by byte, and pushdown has to be right on those.
        '--locale-provider=icu',
        '--icu-locale=en-US',
      ],
    });
    const input = `CREATE DATABASE ${database}\n`;
    execFileSync(postgresqlProgram('postgres'), ['--single', '-D', 'data', 'postgres'], {
      ...processOptions(home),
      input,
      stdio: 'pipe',
    });
  },

  prepare({ directory }) {
    // The process id in it may by now be another program's, which PostgreSQL would take for a running server.
    rmSync(join(directory, 'data', 'postmaster.pid'), { force: true });
    const settings = Object.entries(SETTINGS).map(([name, value]) => `--${name}=${value}`);
    return { program: postgresqlProgram('postgres'), args: ['-D', 'data', ...settings] };
  },

  async probe() {
    const client = new pg.Client({ ...POSTGRESQL.login, ssl: false, connectionTimeoutMillis: 5000 });
    await client.connect();
    await client.end();
  },

  instructions: [
    `PGPASSWORD=${password} psql -h ${host} -p ${port} -U ${user} ${database}`,
    `${POSTGRESQL.createCatalog('pg')};`,
  ],
};
