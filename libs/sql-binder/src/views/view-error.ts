import { ThetisError } from '@thetis/errors';
import { formatTableName, type TableName } from '@thetis/types';

/** The reader did not write the view's text, so a fault in it must say whose text it is. */
export function inView(view: TableName, error: unknown): unknown {
  if (!(error instanceof ThetisError)) return error;
  return new ThetisError(error.code, `In view '${formatTableName(view)}': ${error.message}`, { cause: error });
}
