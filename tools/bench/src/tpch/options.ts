import { parseArgs } from 'node:util';

const PARTS = ['internal', 'federated', 'scan', 'heap'] as const;
const QUERY_NUMBERS = Array.from({ length: 22 }, (_, index) => index + 1);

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
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds must be a whole number from 1');
  return {
    parts: chosen('--only', values.only, PARTS),
    queryNumbers: chosen('--queries', values.queries, QUERY_NUMBERS),
    rounds: Number(values.rounds),
  };
}

function chosen<T extends string | number>(flag: string, list: string | undefined, all: readonly T[]): readonly T[] {
  if (list === undefined) return all;
  return list.split(',').map((word) => {
    const choice = all.find((known) => String(known) === word);
    if (choice === undefined) throw new Error(`${flag} takes any of ${all.join(',')}, not '${word}'`);
    return choice;
  });
}
