import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { ThetisError } from '@thetis/errors';
import type { Deliver, PendingStatement, PreparedStatement } from '@thetis/mysql-protocol';
import { LIFECYCLE, type Lifecycle } from '@thetis/service-kit';
import { type ParsedStatement, parsePrepared, parseStatements, type Statement } from '@thetis/sql-parser';
import type { Session } from '../sessions/session';
import type { Variables } from '../variables/variables';
import { deadlineOf, type StatementContext } from './context';
import { handlerOf } from './handlers';
import { applyHints } from './hints';
import { describeColumns, NO_VALUE_YET, valueOf } from './prepared';
import { DONE } from './result';
import { Services } from './services';
import { shownText } from './shown-text';
import { untilSettled } from './retry';
import { queryTimeLimit, startTimer, type TimeLimit, writeTimeLimit } from './time-limit';

interface Task {
  readonly command: string;
  readonly sql: string;
  readonly text: string;
  readonly variables: Variables;
  readonly timeLimit: TimeLimit;
  readonly shownText: () => string;
}

type Work<Outcome> = (context: StatementContext) => Promise<Outcome>;

function readsConditions(statement: Statement, text: string): boolean {
  if (statement.kind === 'query') return /@@(session\.)?(warning|error)_count/i.test(text);
  return statement.kind === 'show' && ['warnings', 'errors'].includes(statement.subject.kind);
}

/** Scripts hold queries of nothing but comments, which succeed in MySQL and in Doris. */
function answerComments(session: Session, sql: string, deliver: Deliver): Promise<void> {
  session.conditions = [];
  if (sql.includes('/*!')) session.warn('The text of a /*! ... */ comment is not run');
  return deliver(DONE, session.client.signal);
}

/** Runs statements where SHOW PROCESSLIST sees them, and where KILL, a time limit or a shutdown can stop them. */
@Injectable()
export class StatementRunner {
  constructor(
    @Inject(LIFECYCLE) private readonly lifecycle: Lifecycle,
    @Inject(Services) private readonly services: Readonly<Services>,
  ) {}

  /** As in MySQL, a statement that does not parse fails in its turn, after those before it have run. */
  *split(session: Session, sql: string): Generator<PendingStatement> {
    try {
      for (const parsed of parseStatements(sql)) {
        yield { last: parsed.last, run: (deliver) => this.runStatement(session, parsed, sql, deliver) };
        if (parsed.last) return;
      }
      if (/[^\s;]/.test(sql)) yield { last: true, run: (deliver) => answerComments(session, sql, deliver) };
    } catch (error) {
      session.conditions = [];
      throw this.recordFailure(session, error);
    }
  }

  /** Each execution parses the text again, with its values. A change of a table or of the database thus holds at once. */
  async prepare(session: Session, sql: string): Promise<PreparedStatement> {
    const parse = (values: Parameters<typeof parsePrepared>[1]): ReturnType<typeof parsePrepared> => {
      try {
        return parsePrepared(sql, values);
      } catch (error) {
        session.conditions = [];
        throw this.recordFailure(session, error);
      }
    };
    const { statement, text, parameterCount } = parse(() => NO_VALUE_YET);
    const columns = await this.runCommand(session, 'Prepare', (context) =>
      describeColumns(statement, parameterCount > 0, { ...context, sql, text }),
    );
    return {
      parameterCount,
      columns,
      run: async (parameters, deliver) => {
        const parsed = parse((index, offset) => valueOf(parameters[index], offset));
        await this.runStatement(session, parsed, sql, deliver);
      },
    };
  }

  /** For what a client asks without SQL. */
  runCommand<Outcome>(session: Session, command: string, work: Work<Outcome>): Promise<Outcome> {
    const { variables } = session;
    const task = { command, sql: '', text: '', variables, timeLimit: queryTimeLimit(variables), shownText: () => '' };
    return this.supervise(session, task, work);
  }

  private async runStatement(
    session: Session,
    { statement, text }: ParsedStatement,
    sql: string,
    deliver: Deliver,
  ): Promise<void> {
    this.services.sessions.countStatement();
    if (!readsConditions(statement, text)) session.conditions = [];
    try {
      const handler = handlerOf(statement);
      const { writes } = handler;
      if (writes !== undefined && session.variables.flag('transaction_read_only')) {
        throw new ThetisError('invalid-query', 'Cannot write while transaction_read_only is set');
      }
      if (writes !== undefined && session.transaction && !handler.transactional) {
        throw new ThetisError(
          'invalid-query',
          'In a transaction, only INSERT, UPDATE and DELETE can write: COMMIT or ROLLBACK first',
        );
      }
      const variables = text.includes('/*+') ? applyHints(statement, session) : session.variables;
      const timeLimit = writes === 'rows' ? writeTimeLimit(variables) : queryTimeLimit(variables);
      const task = { command: 'Query', sql, text, variables, timeLimit, shownText: () => shownText(statement, text) };
      const conditions = [...session.conditions];
      await this.supervise(session, task, (context) =>
        untilSettled(context.call.signal, async () => {
          session.conditions = [...conditions];
          await deliver(await handler.run(statement, context), context.call.signal);
        }),
      );
    } catch (error) {
      throw this.recordFailure(session, error);
    }
  }

  private async supervise<Outcome>(session: Session, task: Task, work: Work<Outcome>): Promise<Outcome> {
    session.client.signal.throwIfAborted();
    const { command, sql, text, variables, shownText } = task;
    const controller = new AbortController();
    const call = { queryId: randomUUID(), signal: controller.signal, deadline: deadlineOf(task.timeLimit) };
    session.activity = { command, queryId: call.queryId, controller, shownText };
    session.since = Date.now();
    const timer = startTimer(task.timeLimit, controller);
    try {
      return await this.lifecycle.run(controller, () =>
        work({ ...this.services, sql, text, session, variables, call }),
      );
    } finally {
      clearTimeout(timer);
      const elapsedMs = Date.now() - session.since;
      this.services.log.debug(
        { connection: session.client.id, queryId: call.queryId, command, elapsedMs },
        'A command ended',
      );
      if (command === 'Query') session.lastQueryId = call.queryId;
      session.activity = undefined;
      session.since = Date.now();
    }
  }

  /** Gives the error that the client is to see. */
  private recordFailure(session: Session, error: unknown): ThetisError {
    const expected = error instanceof ThetisError;
    const failure = expected ? error : new ThetisError('internal', "Internal error. The server's log has the details");
    if (failure.code === 'internal') {
      this.services.log.error({ err: error, connection: session.client.id }, 'A statement met an unexpected error');
    }
    session.conditions.push({ level: 'Error', code: failure.code, message: failure.message });
    return failure;
  }
}
