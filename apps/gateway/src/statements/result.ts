import { Readable } from 'node:stream';
import type { WriteReceipt } from '@thetis/contracts';
import { encodeRows, type TextRow } from '@thetis/formats';
import type { Result, ResultColumn } from '@thetis/mysql-protocol';
import { varchar } from '@thetis/types';

export type { Result, ResultColumn };

export const DONE: Result = { kind: 'ok', affectedRows: 0, info: '' };

/** Doris's reply to a write. Its tools read the info, which is why it is not quite JSON. */
export function written({ rows, label, transactionId }: WriteReceipt): Result {
  return {
    kind: 'ok',
    affectedRows: rows,
    info: `{'label':'${label}', 'status':'VISIBLE', 'txnId':'${transactionId}'}`,
  };
}

export function textColumns(...names: string[]): ResultColumn[] {
  return names.map((name) => ({ name, type: varchar() }));
}

export function rowsResult(columns: readonly ResultColumn[], rows: readonly TextRow[]): Result {
  return { kind: 'rows', columns, batches: Readable.from([encodeRows(rows)]) };
}
