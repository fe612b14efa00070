import { constantText, digits, string } from '../clauses/constant';
import type { Cursor } from '../cursor';
import type { TableVersionNode } from '../syntax/query';

/** `@branch(b)`, `@tag("name" = "t")`, `FOR VERSION AS OF 1`, `FOR VERSION AS OF 'b'` or `FOR TIME AS OF '…'` */
export function optionalTableVersion(cursor: Cursor): TableVersionNode | undefined {
  const offset = cursor.token.start;
  const named = cursor.skip('@') ? reference(cursor, offset) : undefined;
  const past = asOf(cursor);
  if (named && past) throw cursor.invalid(`a table has either @${named.by} or FOR … AS OF`, offset);
  return named ?? past;
}

function reference(cursor: Cursor, offset: number): TableVersionNode {
  const by = cursor.choose({ BRANCH: 'branch', TAG: 'tag' } as const);
  if (!by) throw cursor.unsupported('Reading a table with @parameters other than @branch and @tag', offset);
  const text = cursor.parenthesized(() => {
    const first = constantText(cursor, `the name of a ${by}`);
    if (!cursor.skip('=')) return first;
    if (first.toLowerCase() !== 'name') throw cursor.invalid(`@${by} takes only the property "name"`, offset);
    return constantText(cursor, `the name of a ${by}`);
  });
  return { by, text };
}

function asOf(cursor: Cursor): TableVersionNode | undefined {
  const isTime = cursor.skip('FOR', 'TIME');
  if (!isTime && !cursor.skip('FOR', 'VERSION')) return undefined;
  cursor.expect('AS', 'OF');
  if (isTime) return { by: 'time', text: string(cursor) };
  if (cursor.skip('-')) return { by: 'snapshot', text: `-${digits(cursor)}` };
  if (cursor.token.kind === 'number') return { by: 'snapshot', text: digits(cursor) };
  cursor.offer('a snapshot id');
  return { by: 'label', text: string(cursor) };
}
