import { parseArgs } from 'node:util';
import { chosen, readRounds } from '../flags';

const PARTS = ['internal', 'federated', 'scan', 'heap'] as const;
export const QUERY_NUMBERS = Array.from({ length: 22 }, (_, index) => index + 1);

export const FLAGS = `[--only ${PARTS.join(',')}] [--queries 1,6,…] [--rounds 5]`;

export interface Options {
  readonly parts: readonly (typeof PARTS)[number][];
  readonly queryNumbers: readonly number[];
  readonly rounds: number;
}

export function readOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: { only: { type: 'string' }, queries: { type: 'string' }, rounds: { type: 'string', default: '5' } },
  });
  return {
    parts: chosen('--only', values.only, PARTS),
    queryNumbers: chosen('--queries', values.queries, QUERY_NUMBERS),
    rounds: readRounds(values.rounds),
  };
}
