import { HOST } from './server';

/** How to reach a SQL server as its administrator. */
export interface SqlServerAccess {
  /** Both `pg` and `mysql2` take this as it is. */
  readonly login: {
    readonly host: string;
    readonly port: number;
    readonly user: string;
    readonly password: string;
    readonly database: string;
  };
  jdbcUrl(database?: string): string;
  /** The statement that attaches this server to Thetis. */
  createCatalog(name: string, database?: string): string;
}

export function sqlServerAccess(jdbcScheme: string, port: number): SqlServerAccess {
  const login = { host: HOST, port, user: 'thetis', password: 'testbed-secret', database: 'testbed' };
  const jdbcUrl = (database = login.database): string => `jdbc:${jdbcScheme}://${HOST}:${port}/${database}`;
  return {
    login,
    jdbcUrl,
    createCatalog: (name, database) =>
      `CREATE CATALOG ${name} PROPERTIES ('type' = 'jdbc', 'jdbc_url' = '${jdbcUrl(database)}', ` +
      `'user' = '${login.user}', 'password' = '${login.password}')`,
  };
}
