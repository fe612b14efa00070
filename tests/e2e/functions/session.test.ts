import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { raw } = String;
const { answers, connect } = useAnswers();

answers(
  'session',
  raw`
    database(), current_catalog(), current_user(), version(), connection_id() > 0, sleep(0) => f|internal|'root'@'%'|5.7.99|1|0`,
);

test('a timeout interrupts sleep', async () => {
  const other = await connect();
  await other.rows('SET query_timeout = 1');
  await expect(other.rows('SELECT sleep(3600)')).rejects.toThrow(/time/i);
});
