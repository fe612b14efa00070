import type { Expr } from '@thetis/query-tree';
import { callName, type Families, type FunctionDefinition } from './definition';
import { ADDRESS_FAMILIES } from './families/addresses';
import { AGGREGATE_FAMILIES } from './families/aggregates';
import { DATE_FAMILIES } from './families/dates';
import { DOCUMENT_FAMILIES } from './families/documents';
import { GENERATOR_FAMILIES } from './families/generators';
import { HASH_FAMILIES } from './families/hashes';
import { NESTED_FAMILIES } from './families/nested';
import { NUMBER_FAMILIES } from './families/numbers';
import { SESSION } from './families/session';
import { SKETCH_FAMILIES } from './families/sketches';
import { SPATIAL_FAMILIES } from './families/spatial';
import { TEXT_FAMILIES } from './families/text';

/** Every function, under the headings of the manual. */
export const FAMILIES: Families = {
  ...NUMBER_FAMILIES,
  ...TEXT_FAMILIES,
  ...HASH_FAMILIES,
  ...DATE_FAMILIES,
  ...NESTED_FAMILIES,
  ...DOCUMENT_FAMILIES,
  ...ADDRESS_FAMILIES,
  ...SPATIAL_FAMILIES,
  Session: SESSION,
  ...AGGREGATE_FAMILIES,
  ...SKETCH_FAMILIES,
  ...GENERATOR_FAMILIES,
};

const DEFINITIONS = Object.values(FAMILIES).flat();
const BY_CALL_NAME = new Map(DEFINITIONS.map((definition) => [callName(definition), definition]));
const BY_NAME = new Map<string, FunctionDefinition[]>();
for (const definition of DEFINITIONS) {
  for (const name of definition.names) BY_NAME.set(name, [...(BY_NAME.get(name) ?? []), definition]);
}

/** By the name that a call has in the typed tree. */
export const definitionCalled = (name: string): FunctionDefinition | undefined => BY_CALL_NAME.get(name);

export const definitionsNamed = (name: string): readonly FunctionDefinition[] => BY_NAME.get(name) ?? [];

/** The meaning that a name has with these arguments. If none suits them, one whose signature will refuse them. */
export function definitionFor(name: string, args: readonly Expr[]): FunctionDefinition | undefined {
  const all = definitionsNamed(name);
  return all.find(({ applies }) => applies?.(args)) ?? all.find(({ applies }) => !applies) ?? all[0];
}

export const functionKind = (name: string): FunctionDefinition['kind'] | undefined => definitionFor(name, [])?.kind;

export const functionNames = (): string[] => [...BY_NAME.keys()].sort();
