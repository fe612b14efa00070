import { CREATE_JOB_TABLES, InProcessDispatcher, type JobDatabase } from '@thetis/jobs';
import { Kysely, SqliteDialect } from 'kysely';
import Database from 'libsql';
import { afterAll, beforeAll } from 'vitest';
import { jobSuite } from '../support/jobs/job-suite';

const database: JobDatabase = new Kysely({ dialect: new SqliteDialect({ database: new Database(':memory:') }) });

beforeAll(() => CREATE_JOB_TABLES.up(database));
afterAll(() => database.destroy());

jobSuite({
  database: () => database,
  dispatchers() {
    const dispatcher = new InProcessDispatcher();
    return async () => dispatcher;
  },
});
