import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { ThetisError } from '@thetis/errors';
import { encodeRows, type RowBatch } from '@thetis/formats';
import { STRING } from '@thetis/types';
import mysql from 'mysql2';
import { expect, it, onTestFinished } from 'vitest';
import { MysqlConnection } from './connection';
import type { ServerHandler } from './handler';

/** A server whose every statement yields `batches()`, for the faults that a real engine does not have on demand. */
async function serve(batches: () => AsyncIterable<RowBatch>, handshakeTimeoutMs?: number) {
  const faults: unknown[] = [];
  const unused = () => {
    throw new Error('unused');
  };
  const handler: ServerHandler = {
    reportFault: (error) => faults.push(error),
    logIn: async ({ client }) => ({
      warningCount: 0,
      autocommit: true,
      idleTimeoutMs: 60_000,
      maxPacketBytes: 1024,
      split: () => [
        {
          last: true,
          run: (deliver) =>
            deliver({ kind: 'rows', columns: [{ name: 'c', type: STRING }], batches: batches() }, client.signal),
        },
      ],
      prepare: unused,
      changeUser: unused,
      useDatabase: unused,
      listColumns: unused,
      kill: unused,
      reset: unused,
      statistics: unused,
    }),
  };
  const server = createServer((socket) => void new MysqlConnection(1, socket, handler).serve(handshakeTimeoutMs));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { port: (server.address() as AddressInfo).port, faults };
}

function open(port: number) {
  const client = mysql.createConnection({ host: '127.0.0.1', port, user: 'root' });
  onTestFinished(() => client.destroy());
  return client;
}

/** What the client sees of one query, in order. */
function eventsOf(client: mysql.Connection) {
  const events: unknown[] = [];
  return new Promise((resolve) => {
    client
      .query('q')
      .on('fields', () => events.push('columns'))
      .on('result', (row) => events.push(row))
      .on('error', ({ errno, message }) => events.push([errno, message]))
      .on('end', () => resolve(events));
  });
}

function failingAfter(rows: string[], error: Error) {
  return async function* () {
    for (const row of rows) yield encodeRows([[row]]);
    throw error;
  };
}

it('reports a failure before the first batch as a plain error', async () => {
  const { port } = await serve(failingAfter([], new ThetisError('source-failed', 'gone')));
  expect(await eventsOf(open(port))).toEqual([[1430, 'gone']]);
});

it('ends the rows with an error after a later failure, and stays in step', async () => {
  const { port } = await serve(failingAfter(['a'], new ThetisError('source-failed', 'gone')));
  const client = open(port);
  for (let round = 0; round < 2; round++)
    expect(await eventsOf(client)).toEqual(['columns', { c: 'a' }, [1430, 'gone']]);
});

it('keeps an unexpected exception from the client, and reports it', async () => {
  const fault = new TypeError('hunter2');
  const { port, faults } = await serve(failingAfter([], fault));
  expect(await eventsOf(open(port))).toEqual([[1815, "Internal error. The server's log has the details"]]);
  expect(faults).toEqual([fault]);
});

it('reads batches no faster than the client does, and stops when it drops', async () => {
  let produced = 0;
  let ended = false;
  const { port } = await serve(async function* () {
    try {
      for (; produced < 1000; produced++) yield encodeRows([['x'.repeat(2 ** 20)]]);
    } finally {
      ended = true;
    }
  });
  const client = open(port);
  await once(client.query('q'), 'result');
  client.destroy();
  await expect.poll(() => ended, { timeout: 30_000 }).toBe(true);
  expect(produced).toBeLessThan(100);
});

it('drops a client that never answers the greeting', async () => {
  const { port } = await serve(failingAfter([], new Error()), 20);
  expect(String(await buffer(connect(port, '127.0.0.1')))).toContain('5.7.99');
});
