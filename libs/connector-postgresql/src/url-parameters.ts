import { ANY_VALUE, type JdbcUrl, type TlsMode, type TlsRequest, urlChoice } from '@thetis/connector-sql';
import { ThetisError } from '@thetis/errors';

const HONOURED = ['ssl', 'sslmode', 'sslrootcert', 'currentschema'];

/** These tune the Java driver, and change no result. */
const TUNING = [
  'applicationname',
  'assumeminserverversion',
  'binarytransfer',
  'cancelsignaltimeout',
  'characterencoding',
  'defaultrowfetchsize',
  'logintimeout',
  'loggerlevel',
  'preferquerymode',
  'preparedstatementcachequeries',
  'preparedstatementcachesizemib',
  'preparethreshold',
  'readonly',
  'receivebuffersize',
  'rewritebatchedinserts',
  'sendbuffersize',
  'sockettimeout',
  'stringtype',
  'tcpkeepalive',
  'tcpnodelay',
  'usecursorfetch',
  'useunicode',
];

export const URL_PARAMETERS = Object.fromEntries([...HONOURED, ...TUNING].map((name) => [name, ANY_VALUE]));

const SSL_MODES: Record<string, TlsMode> = {
  disable: 'disable',
  allow: 'prefer',
  prefer: 'prefer',
  require: 'require',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
};

export function tlsOf(url: JdbcUrl): TlsRequest {
  const implied = urlChoice<TlsMode>(url, 'ssl', { true: 'verify-full', false: 'disable' });
  const mode = urlChoice(url, 'sslmode', SSL_MODES) ?? implied ?? 'prefer';
  if (implied === 'verify-full' && (mode === 'disable' || mode === 'prefer')) {
    throw new ThetisError('invalid-argument', "In 'jdbc_url', ssl=true contradicts an sslmode that allows plain text");
  }
  return { mode, caFile: url.parameters.get('sslrootcert')?.value };
}

export function specifiedDatabase(url: JdbcUrl): string {
  return url.parameters.get('currentschema')?.value.split(',')[0]?.trim() || 'public';
}
