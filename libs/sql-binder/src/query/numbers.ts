import { literal, type Numbers, project } from '@thetis/query-tree';
import type { TableFunctionNode } from '@thetis/sql-parser';
import { BIGINT } from '@thetis/types';
import { errorAt } from '../bind-context';
import { type Environment, newColumn } from '../environment';
import type { BoundRelation } from '../scope';

const QUALIFIER = ['numbers'];

/** `numbers("number" = "n" [, "const_value" = "c"])` */
export function bindNumbers({ properties, offset }: TableFunctionNode, environment: Environment): BoundRelation {
  const invalid = (problem: string): Error =>
    errorAt(environment.statement.context, offset, 'invalid-argument', `numbers() ${problem},`);
  const given = new Map<string, bigint>();
  for (const [written, text] of Object.entries(properties)) {
    const key = written.toLowerCase();
    if (key !== 'number' && key !== 'const_value') throw invalid(`takes "number" and "const_value", not "${written}"`);
    const value = /^[+-]?\d{1,19}$/.test(text) ? BigInt(text) : undefined;
    if (value === undefined || BigInt.asIntN(64, value) !== value) throw invalid(`needs a BIGINT for "${key}"`);
    given.set(key, value);
  }
  const count = given.get('number');
  if (count === undefined) throw invalid('needs the property "number"');

  const column = newColumn(environment, 'number', BIGINT);
  const fields = [{ name: column.name, qualifier: QUALIFIER, expr: column }];
  const numbers: Numbers = { kind: 'numbers', count: String(count < 0n ? 0n : count), column };
  const constant = given.get('const_value');
  if (constant === undefined) return { relation: numbers, fields };
  const rows = { ...numbers, column: newColumn(environment, 'number', BIGINT) };
  return { relation: project(rows, [{ column, expr: literal(BIGINT, String(constant)) }]), fields };
}
