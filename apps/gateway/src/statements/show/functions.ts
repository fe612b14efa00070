import { resolveDatabaseName } from '@thetis/sql-binder';
import { definitionsNamed, type FunctionDefinition, functionNames } from '@thetis/sql-functions';
import type { StatementContext } from '../context';
import { type Fields, listingOf, text } from '../fields';
import { requireDatabase } from '../use';
import type { Listing, Shows, Subject } from './listing';

interface Meaning {
  readonly name: string;
  readonly definition: FunctionDefinition;
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const FULL_FIELDS: Fields<Meaning> = {
  Signature: text(({ name, definition }) => `${name}(${definition.signature.takes})`),
  'Return Type': text(({ definition }) => definition.signature.returns),
  'Function Type': text(({ definition }) => capitalized(definition.kind)),
  'Intermediate Type': text(),
  Properties: text(({ definition }) => JSON.stringify({ summary: definition.summary })),
};

/** Without BUILTIN it asks for functions that users made, of which there are none. */
async function showFunctions(
  { full, builtin, database }: Subject<'functions'>,
  context: StatementContext,
): Promise<Listing> {
  if (database) await requireDatabase(resolveDatabaseName(database, context.session), context);
  const names = builtin ? functionNames() : [];
  if (!full) return listingOf({ 'Function Name': text((name: string) => name) }, names);
  const meanings = names.flatMap((name) => definitionsNamed(name).map((definition) => ({ name, definition })));
  return { ...listingOf(FULL_FIELDS, meanings), names: meanings.map(({ name }) => name) };
}

export const FUNCTION_SHOWS = {
  functions: { list: showFunctions, likeIgnoresCase: true },
} satisfies Partial<Shows>;
