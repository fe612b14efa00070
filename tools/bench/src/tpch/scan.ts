import { text } from 'node:stream/consumers';
import type { ThetisServer } from '@thetis/launcher';
import { federated, ORDERS, SOURCE_DATABASE } from '@thetis/tpch';
import { medians } from '../measure';
import { milliseconds, printRow, printVerdict, times } from '../report';
import { discardOutput, mysql, psqlCopy, readOutput } from '../stock-clients';
import { checkWholeTable } from './whole-table';

const TARGET = 1.3;
const LABEL_WIDTH = 44;

const SUMMARIES = Object.entries(ORDERS.columns).map(([name, type]) => {
  if (type === 'DATE') return `max(${name})`;
  return type.startsWith('VARCHAR') ? `sum(length(${name}))` : `sum(${name})`;
});
const AGGREGATE = `SELECT count(*), ${SUMMARIES.join(', ')} FROM orders`;

export async function benchScan(server: ThetisServer, rounds: number): Promise<void> {
  const copy = psqlCopy(SOURCE_DATABASE, 'orders');
  const toClient = mysql(server, federated('SELECT * FROM orders'));
  // Whatever the connector can push down, every row has to cross for this to be a scan.
  const toEngine = mysql(server, `SET enable_pushdown = false; ${federated(AGGREGATE)}`);

  // The checks are also the warm-up.
  const rows = await checkWholeTable(copy, ORDERS);
  await checkWholeTable(toClient, ORDERS);
  const expected = await readOutput(psqlCopy(SOURCE_DATABASE, `(${AGGREGATE})`), text);
  const actual = await readOutput(toEngine, text);
  if (actual !== expected) throw new Error(`The aggregate over orders is\n${actual}and PostgreSQL's is\n${expected}`);

  const contenders = [copy, toClient, toEngine].map((command) => ({ run: () => discardOutput(command) }));
  const [baseline = NaN, client = NaN, engine = NaN] = await medians(contenders, rounds);
  console.log(`\nAll ${rows} rows of orders in PostgreSQL, median of ${rounds}`);
  printRow('psql: COPY to /dev/null', [milliseconds(baseline)], LABEL_WIDTH);
  printRow('Thetis: SELECT * by mysql to /dev/null', [milliseconds(client)], LABEL_WIDTH);
  printRow('Thetis: an aggregate over every column', [milliseconds(engine)], LABEL_WIDTH);
  printVerdict('Scan to the client against psql', client / baseline, TARGET, times);
  printVerdict('Scan into the engine against psql', engine / baseline, TARGET, times);
}
