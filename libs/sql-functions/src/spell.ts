import type { Call, SetFunction } from '@thetis/query-tree';
import { CONVERSION_CALLS } from './conversion/spell-conversion-calls';
import type { EngineName, Spelling, Template } from './definition';
import { definitionCalled } from './registry';
import { cast } from './sql/fragments';

export function spellCall(call: Call, engine: EngineName, { narrow }: { narrow: boolean }): string | undefined {
  const template = definitionCalled(call.name)?.duckdb ?? CONVERSION_CALLS[call.name];
  return engine === 'duckdb' && template ? spell(template, { ...call, narrow }) : undefined;
}

export function spellSetFunction(call: SetFunction, engine: EngineName): string | undefined {
  const template = definitionCalled(call.name)?.duckdb;
  return engine === 'duckdb' && template ? spell(template, { ...call, narrow: false }) : undefined;
}

function spell(template: Template, call: Spelling): string {
  const sql = typeof template === 'string' ? template : template(call);
  const { type, narrow } = call;
  // DuckDB drops a cast to the type that a value already has, so this costs only where it matters.
  return narrow && type.kind === 'decimal' ? sql : cast(sql, type);
}
