import { expressionText } from '../clauses/load-clauses';
import { columnName } from '../clauses/name';
import { propertyList } from '../clauses/properties';
import { Cursor } from '../cursor';
import { parseExpression } from '../parse';
import { optionalColumnAlias } from '../queries/alias';
import type { ExprNode } from '../syntax/expression';
import type { NameNode, PartitionNamesNode, PropertiesNode } from '../syntax/name';
import { insertTarget, optionalLabel } from './insert';

/** `INSERT INTO … SELECT … FROM http_stream(…) [WHERE …]`, with its expressions as text, as a load keeps them. */
export interface StreamInsert {
  readonly table: NameNode;
  readonly partitions?: PartitionNamesNode;
  readonly label?: string;
  readonly columns?: readonly string[];
  /** Absent for `*`. */
  readonly values?: readonly string[];
  readonly properties: PropertiesNode;
  readonly where?: string;
  /** The names that the expressions read. */
  readonly fields: readonly string[];
}

const BEYOND_ROWS = 'More than a select list and WHERE over http_stream()';

export function parseStreamInsert(sql: string): StreamInsert {
  const cursor = new Cursor(sql, 0);
  cursor.expect('INSERT');
  const { overwrite, branch, partitionValues, ...target } = insertTarget(cursor);
  if (overwrite) throw cursor.unsupported('INSERT OVERWRITE from http_stream()', 0);
  if (branch !== undefined || partitionValues) throw cursor.unsupported('Loading an Iceberg table', 0);
  const label = optionalLabel(cursor);
  const columns = cursor.at('(') ? cursor.tuple(columnName) : undefined;
  cursor.refuse({ WITH: BEYOND_ROWS, 'SELECT DISTINCT': BEYOND_ROWS });
  cursor.expect('SELECT');
  const values = cursor.accept('*') ? undefined : cursor.list(value);
  cursor.expect('FROM', 'HTTP_STREAM');
  const properties = propertyList(cursor);
  const where = cursor.accept('WHERE') ? expressionText(cursor) : undefined;
  cursor.skip(';');
  if (cursor.token.kind !== 'end') throw cursor.unsupported(BEYOND_ROWS);

  const names = [...(values ?? []), where ?? 'TRUE'].map(parseExpression).flatMap(namesIn);
  const fields = [...new Map(names.map((name) => [name.toLowerCase(), name])).values()];
  return { ...target, label, columns, values, properties, where, fields };
}

function value(cursor: Cursor): string {
  const text = expressionText(cursor);
  optionalColumnAlias(cursor);
  return text;
}

function namesIn(part: unknown): string[] {
  if (typeof part !== 'object' || part === null) return [];
  const node = part as ExprNode;
  if (node.kind === 'column') return node.parts.slice(0, 1);
  const bound = node.kind === 'lambda' ? node.parameters.map((name) => name.toLowerCase()) : [];
  return Object.values(part)
    .flatMap(namesIn)
    .filter((name) => !bound.includes(name.toLowerCase()));
}
