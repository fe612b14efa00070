import { describe, expect, it } from 'vitest';
import { parsePrepared, parseStatement } from '../parse';

const INSERT = 'INSERT INTO t SELECT 1';

describe('a job', () => {
  it.each<[string, object]>([
    [
      `CREATE JOB j ON SCHEDULE AT '2099-01-01 00:00:00' COMMENT 'once' DO ${INSERT} -- why`,
      { name: 'j', schedule: { time: { text: '2099-01-01 00:00:00' } }, comment: 'once', insertText: INSERT },
    ],
    [
      `create job j on schedule every 2 day starts current_timestamp ends 'e' do WITH c AS (SELECT 1) ${INSERT};`,
      {
        schedule: { kind: 'every', every: 2, unit: 'day', starts: { kind: 'now' }, ends: 'e' },
        insertText: `WITH c AS (SELECT 1) ${INSERT}`,
      },
    ],
    ["PAUSE JOB WHERE jobname = 'j'", { kind: 'pause-job', name: 'j' }],
    ['RESUME JOB where jobName="j"', { kind: 'resume-job', name: 'j' }],
    ["DROP JOB IF EXISTS WHERE jobName = 'j'", { kind: 'drop-job', name: 'j', ifExists: true }],
    ["CANCEL TASK WHERE jobName = 'j' AND taskId = 7", { kind: 'cancel-task', name: 'j', taskId: 7 }],
    ['CANCEL MATERIALIZED VIEW TASK 7 ON d.v', { kind: 'cancel-view-task', name: { parts: ['d', 'v'] }, taskId: 7 }],
  ])('%s', (sql, tree) => {
    expect(parseStatement(sql)).toMatchObject(tree);
  });

  it.each([
    [`CREATE JOB j ON STREAMING DO ${INSERT}`, /streaming job is not supported/],
    [`CREATE JOB j PROPERTIES ('a' = 'b') ON STREAMING DO ${INSERT}`, /streaming job/],
    ['CREATE JOB j ON SCHEDULE EVERY 1 DAY DO DELETE FROM t WHERE k = 1', /not an INSERT/],
    ['CREATE JOB j ON SCHEDULE EVERY 1 DAY DO DROP TABLE t', /INSERT/],
    ["PAUSE JOB WHERE name = 'j'", /JOBNAME/],
  ])('%s is refused', (sql, message) => {
    expect(() => parseStatement(sql)).toThrow(message);
  });

  it('takes no parameter in its statement, whose text is what is kept', () => {
    const sql = 'CREATE JOB j ON SCHEDULE EVERY 1 DAY DO INSERT INTO t VALUES (?)';
    expect(() => parsePrepared(sql, (index) => ({ expr: { kind: 'parameter', index }, text: '1' }))).toThrow(
      /parameter/,
    );
  });
});
