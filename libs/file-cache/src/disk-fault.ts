import { messageOf, ThetisError } from '@thetis/errors';

const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

export const isDiskFull = (error: unknown): boolean => ['ENOSPC', 'EDQUOT'].includes(codeOf(error));

/** `advice` is for a disk that is full. */
export function diskFault(place: string, cause: unknown, advice: string): ThetisError {
  const reason = isDiskFull(cause) ? `the disk is full; ${advice}` : codeOf(cause) || messageOf(cause);
  return new ThetisError('out-of-resources', `Cannot use ${place}: ${reason}`, { cause });
}
