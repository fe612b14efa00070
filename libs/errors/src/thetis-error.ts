/** What went wrong, in terms that each transport maps once to its own numbers. */
export type ErrorCode =
  | 'syntax'
  | 'empty-query'
  | 'limit-exceeded'
  | 'unsupported'
  | 'invalid-query'
  | 'invalid-argument'
  | 'invalid-grouping'
  | 'invalid-data'
  | 'out-of-range'
  | 'column-count'
  | 'subquery-rows'
  | 'no-database'
  | 'unknown-catalog'
  | 'unknown-database'
  | 'unknown-table'
  | 'unknown-column'
  | 'unknown-function'
  | 'unknown-variable'
  | 'unknown-connection'
  | 'ambiguous-column'
  | 'duplicate-alias'
  | 'duplicate-column'
  | 'catalog-exists'
  | 'database-exists'
  | 'table-exists'
  | 'label-exists'
  | 'table-changed'
  | 'fenced'
  | 'access-denied'
  | 'local-files-off'
  | 'cancelled'
  | 'timeout'
  | 'source-failed'
  | 'out-of-resources'
  | 'unavailable'
  | 'startup'
  | 'internal';

/** An error meant for the user. Its message names the cause and the place, and holds no secret. */
export class ThetisError extends Error {
  override readonly name = 'ThetisError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A call was sent to another service, and no answer came: it may have been applied. */
export class OutcomeUnknown extends ThetisError {
  constructor(message: string, options?: ErrorOptions) {
    super('unavailable', message, options);
  }
}

/** Refuses, by name, something that is valid in Doris. */
export function unsupported(what: string): ThetisError {
  return new ThetisError('unsupported', `${what} is not supported`);
}

/** Refuses FOR VERSION AS OF, FOR TIME AS OF, a branch or a tag. */
export function noHistory(table: string): ThetisError {
  return unsupported(`Time travel on '${table}', which is no Iceberg table,`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is ThetisError {
  return error instanceof ThetisError && codes.includes(error.code);
}
