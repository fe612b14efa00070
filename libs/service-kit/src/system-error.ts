import { messageOf } from '@thetis/errors';

/** The `code` of an error from Node or SQLite, such as `EACCES`. */
export function systemCodeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Plain words for the codes that a user can act on, and the error's own message for the rest. */
export function explainSystemError(error: unknown, causes: Readonly<Record<string, string>>): string {
  return causes[systemCodeOf(error)] ?? messageOf(error);
}
