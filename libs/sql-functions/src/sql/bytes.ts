import { using } from './fragments';

const NOT_TEXT = `error('These bytes are not UTF-8, and cannot be used as text; apply hex or to_base64 first')`;

/** Fails on bytes that are not UTF-8. */
export const textOfBytes = (sql: string): string =>
  using('octets', sql, `CASE WHEN octets IS NOT NULL THEN coalesce(TRY(decode(octets)), ${NOT_TEXT}) END`);
