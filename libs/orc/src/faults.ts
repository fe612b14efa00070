import { type ErrorCode, ThetisError } from '@thetis/errors';

/** What is wrong with a file, before it is known where. The message completes "…: ". */
export class Fault extends Error {
  constructor(
    message: string,
    readonly code: ErrorCode = 'invalid-data',
  ) {
    super(message);
  }
}

export const cutShort = (): Fault => new Fault('its data ends too early');

export const overLimit = (what: string, limit: string): Fault =>
  new Fault(`${what} exceeds the limit of ${limit}`, 'limit-exceeded');

export const megabytes = (bytes: number): string => `${bytes / 2 ** 20} MB`;

/** A fault as the user's error. `place` is such as `stripe 2, column 'a.b'`. Any other error stays as it is. */
export function placed(error: unknown, file: string, place: string): unknown {
  if (!(error instanceof Fault)) return error;
  const state = error.code === 'invalid-data' ? 'is a damaged ORC file' : 'cannot be read as ORC';
  return new ThetisError(error.code, `${file} ${state}, at ${place}: ${error.message}`);
}
