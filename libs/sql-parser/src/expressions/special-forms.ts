import { anyWord } from '../clauses/name';
import { dataType } from '../clauses/type';
import type { Cursor, Phrases } from '../cursor';
import type { ExprNode } from '../syntax/expression';
import { type CallHead, plainCall } from './call';
import { expression, valueExpression } from './expression';
import { UNITS } from './interval';

/** Reads what stands between the parentheses. */
type SpecialForm = (cursor: Cursor, head: CallHead) => ExprNode;

const SPECIAL_FORMS: Phrases<SpecialForm> = {
  CAST: cast,
  // Casts are not strict, so a plain one already gives NULL for what it cannot convert.
  TRY_CAST: cast,
  CHAR: characters,
  CONVERT: convert,
  DATEADD: unitFirst,
  DATEDIFF: dateDifference,
  EXTRACT: extract,
  GET_FORMAT: standardFormat,
  POSITION: position,
  SUBSTRING: substring,
  SUBSTR: substring,
  MID: substring,
  TIMESTAMPADD: unitFirst,
  TIMESTAMPDIFF: unitFirst,
  TRIM: trim,
};

const UTF8 = new Set(['utf8', 'utf8mb3', 'utf8mb4']);

const FORMATTED_TYPES: Phrases<string> = { DATE: 'date', DATETIME: 'datetime', TIME: 'time' };

const TRIM_SIDES: Phrases<string> = { LEADING: 'ltrim', TRAILING: 'rtrim', BOTH: 'trim' };

/** Reads the arguments of the function `key`, if they have a syntax of their own. */
export function specialForm(cursor: Cursor, key: string, head: CallHead): ExprNode | undefined {
  const form = SPECIAL_FORMS[key];
  return form && cursor.parenthesized(() => form(cursor, head));
}

function cast(cursor: Cursor): ExprNode {
  const operand = expression(cursor);
  cursor.expect('AS');
  return { kind: 'cast', operand, type: dataType(cursor) };
}

function convert(cursor: Cursor, head: CallHead): ExprNode {
  const operand = expression(cursor);
  if (cursor.accept('USING')) {
    const charset = characterSet(cursor);
    if (UTF8.has(charset)) return plainCall({ ...head, name: 'concat' }, [operand]);
    return plainCall({ ...head, name: 'convert_to' }, [operand, { kind: 'string', value: charset }]);
  }
  cursor.expect(',');
  return { kind: 'cast', operand, type: dataType(cursor) };
}

function characters(cursor: Cursor, head: CallHead): ExprNode {
  const codes = cursor.list(expression);
  const offset = cursor.token.start;
  const charset = cursor.accept('USING') ? characterSet(cursor) : 'utf8';
  if (!UTF8.has(charset)) throw cursor.unsupported(`CHAR … USING ${charset}`, offset);
  return plainCall(head, codes);
}

function characterSet(cursor: Cursor): string {
  return anyWord(cursor, 'a character set').toLowerCase();
}

function extract(cursor: Cursor, head: CallHead): ExprNode {
  const unit = anyWord(cursor, 'a unit').toLowerCase();
  cursor.expect('FROM');
  return plainCall(head, [{ kind: 'string', value: unit }, expression(cursor)]);
}

function position(cursor: Cursor, head: CallHead): ExprNode {
  const needle = valueExpression(cursor);
  const args = cursor.accept('IN') ? [needle, expression(cursor)] : argumentsFrom(cursor, needle);
  return plainCall({ ...head, name: 'locate' }, args);
}

function substring(cursor: Cursor, head: CallHead): ExprNode {
  const text = expression(cursor);
  if (!cursor.accept('FROM')) return plainCall(head, argumentsFrom(cursor, text));
  const start = expression(cursor);
  return plainCall(head, cursor.accept('FOR') ? [text, start, expression(cursor)] : [text, start]);
}

function unitFirst(cursor: Cursor, head: CallHead): ExprNode {
  return plainCall(head, argumentsFrom(cursor, { kind: 'string', value: cursor.expectOneOf(UNITS) }));
}

/** With three arguments it is `TIMESTAMPDIFF`. With two, the first may be a column that is named like a unit. */
function dateDifference(cursor: Cursor, head: CallHead): ExprNode {
  const { key } = cursor.token;
  const isWord = cursor.peek(1).key === ',';
  const args = cursor.list(expression);
  const unit = isWord && args.length === 3 ? UNITS[key] : undefined;
  if (!unit) return plainCall(head, args);
  return plainCall({ ...head, name: 'timestampdiff' }, [{ kind: 'string', value: unit }, ...args.slice(1)]);
}

function standardFormat(cursor: Cursor, head: CallHead): ExprNode {
  return plainCall(head, argumentsFrom(cursor, { kind: 'string', value: cursor.expectOneOf(FORMATTED_TYPES) }));
}

function trim(cursor: Cursor, head: CallHead): ExprNode {
  const side = cursor.choose(TRIM_SIDES);
  const sided = { ...head, name: side ?? head.name };
  if (side && cursor.accept('FROM')) return plainCall(sided, [expression(cursor)]);
  const first = expression(cursor);
  if (cursor.accept('FROM')) return plainCall(sided, [expression(cursor), first]);
  if (side) throw cursor.unexpected();
  return plainCall(head, argumentsFrom(cursor, first));
}

function argumentsFrom(cursor: Cursor, first: ExprNode): ExprNode[] {
  return cursor.accept(',') ? [first, ...cursor.list(expression)] : [first];
}
