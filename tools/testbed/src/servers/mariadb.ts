import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { findProgram, runIn, writeIn } from '../programs';
import { type Server, testbedPort } from '../server';
import { sqlServerAccess } from '../sql-access';

export const MARIADB = sqlServerAccess('mysql', testbedPort(23306));
const { host, port, user, password, database } = MARIADB.login;

const PACKAGE = 'mariadb-server';
export const mariadbProgram = (name: string): string => findProgram(name, PACKAGE, ['/usr/sbin']);

const INIT_FILE = 'init.sql';
const INIT_SQL = `CREATE USER IF NOT EXISTS '${user}'@'${host}' IDENTIFIED BY '${password}';
GRANT ALL ON *.* TO '${user}'@'${host}' WITH GRANT OPTION;
CREATE DATABASE IF NOT EXISTS ${database};
`;

/** `--no-defaults` counts only in the first place. */
export function mariadbFlags(directory: string): string[] {
  return ['--no-defaults', `--datadir=${join(directory, 'data')}`, `--tmpdir=${directory}`, '--skip-name-resolve'];
}

export const mariadb: Server = {
  port,
  debianPackage: PACKAGE,
  systemUser: 'mysql',
  stopSignal: 'SIGTERM',

  async initialize(home) {
    writeIn(home, INIT_FILE, INIT_SQL);
    await runIn(home, {
      program: mariadbProgram('mariadb-install-db'),
      args: [...mariadbFlags(home.directory), '--skip-test-db', '--auth-root-authentication-method=socket'],
    });
  },

  prepare: ({ directory }) => ({
    program: mariadbProgram('mariadbd'),
    args: [
      ...mariadbFlags(directory),
      `--bind-address=${host}`,
      `--port=${port}`,
      `--socket=${join(directory, 'socket')}`,
      `--pid-file=${join(directory, 'pid')}`,
      `--init-file=${join(directory, INIT_FILE)}`,
      '--character-set-server=utf8mb4',
      '--innodb-buffer-pool-size=512M',
      '--max-allowed-packet=64M',
    ],
  }),

  async probe() {
    const connection = await createConnection({ ...MARIADB.login, connectTimeout: 5000 });
    await connection.end();
  },

  instructions: [
    `mysql -h ${host} -P ${port} -u ${user} -p${password} ${database}`,
    `${MARIADB.createCatalog('maria')};`,
  ],
};
