import { literal } from '@thetis/query-tree';
import { DATE } from '@thetis/types';
import { expect, test } from 'vitest';
import { fill, query, quote } from '../../../test/engine';
import { constantOf } from '../../arguments';
import { bindCall } from '../../bind';
import { spellCall } from '../../spell';

const SESSION = { timeZone: 'UTC', now: 0, user: 'root', catalog: 'internal', database: 'd', connectionId: 1 };

test.each([
  ['dayname', 'de_DE', 'Sonntag'],
  ['monthname', 'zh_CN', '三月'],
  ['monthname', 'AR_sa', 'مارس'],
])('%s in %s is %s', async (name, timeNames, expected) => {
  const call = bindCall(name, [literal(DATE, '2024-03-03')], { ...SESSION, timeNames });
  if (call.kind !== 'call') throw new Error('Not a call');
  const names = call.args.slice(1).map((arg) => quote(constantOf(arg) ?? ''));
  const sql = fill(spellCall(call, 'duckdb', { narrow: false }), `DATE '2024-03-03'`, ...names);
  expect(await query(`SELECT ${sql}`)).toEqual([[expected]]);
});
