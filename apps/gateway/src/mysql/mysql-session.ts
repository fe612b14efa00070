import type { Login, PendingStatement, PreparedStatement, ResultColumn, SessionHandler } from '@thetis/mysql-protocol';
import { resolveTableName } from '@thetis/sql-binder';
import type { Session } from '../sessions/session';
import type { SessionRegistry } from '../sessions/session-registry';
import { kill } from '../statements/kill';
import { lookUp } from '../statements/lookup';
import type { StatementRunner } from '../statements/statement-runner';
import { useDatabase } from '../statements/use';

/** Answers the protocol's commands from a session. */
export class MysqlSession implements SessionHandler {
  /** What earlier statements raised, which the session keeps through a SHOW WARNINGS. */
  private earlierConditions = new Set<object>();

  constructor(
    private readonly session: Session,
    private readonly sessions: SessionRegistry,
    private readonly runner: StatementRunner,
  ) {}

  get warningCount(): number {
    return this.session.conditions.filter((condition) => !this.earlierConditions.has(condition)).length;
  }

  get inTransaction(): boolean {
    return this.session.transaction !== undefined;
  }

  get autocommit(): boolean {
    return this.session.variables.flag('autocommit');
  }

  get idleTimeoutMs(): number {
    return this.session.variables.number('wait_timeout') * 1000;
  }

  get maxPacketBytes(): number {
    return this.session.variables.number('max_allowed_packet');
  }

  *split(sql: string): Iterable<PendingStatement> {
    for (const { last, run } of this.runner.split(this.session, sql)) {
      yield { last, run: (deliver) => this.countingAnew(() => run(deliver)) };
    }
  }

  async prepare(sql: string): Promise<PreparedStatement> {
    const statement = await this.countingAnew(() => this.runner.prepare(this.session, sql));
    return { ...statement, run: (parameters, deliver) => this.countingAnew(() => statement.run(parameters, deliver)) };
  }

  useDatabase(name: string): Promise<void> {
    const dot = name.indexOf('.');
    const catalog = dot < 0 ? this.session.catalog : name.slice(0, dot);
    return this.runner.runCommand(this.session, 'Init DB', (context) =>
      useDatabase({ catalog, database: name.slice(dot + 1) }, context),
    );
  }

  listColumns(name: string): Promise<readonly ResultColumn[]> {
    return this.runner.runCommand(this.session, 'Field List', async (context) => {
      const table = await lookUp(context).table(resolveTableName({ parts: [name], offset: 0 }, this.session));
      const { database } = table;
      return table.columns.map((column) => ({ ...column, origin: { database, table: name, column: column.name } }));
    });
  }

  async kill(id: number): Promise<void> {
    await this.runner.runCommand(this.session, 'Kill', (context) => kill({ target: 'connection', id }, context));
  }

  reset(): Promise<void> {
    return this.runner.runCommand(this.session, 'Reset Connection', async ({ catalogs, call }) =>
      this.session.reset(await catalogs.getGlobalVariables({}, call)),
    );
  }

  async changeUser(login: Login): Promise<void> {
    this.session.startAs(login.user, await this.sessions.authenticate(login));
  }

  statistics(): string {
    const { uptimeSeconds, connections, statements } = this.sessions.status();
    return `Uptime: ${uptimeSeconds}  Threads: ${connections}  Questions: ${statements}`;
  }

  private countingAnew<Outcome>(work: () => Outcome): Outcome {
    this.earlierConditions = new Set(this.session.conditions);
    return work();
  }
}
