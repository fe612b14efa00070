import { isIP } from 'node:net';
import { ANY_VALUE, type JdbcUrl, type TlsMode, type TlsRequest, urlChoice } from '@thetis/connector-sql';
import { ThetisError, unsupported } from '@thetis/errors';

const TLS = ['sslmode', 'usessl', 'requiressl', 'verifyservercertificate', 'trustservercertificate', 'serversslcert'];

/** These tune the Java drivers, or tell them what Thetis settles for itself: the encoding and the session's zone. */
const TUNING = [
  'allowmultiqueries',
  'autoreconnect',
  'cacheprepstmts',
  'cacheserverconfiguration',
  'characterencoding',
  'charactersetresults',
  'connectiontimezone',
  'defaultfetchsize',
  'failoverreadonly',
  'forceconnectiontimezonetosession',
  'maxreconnects',
  'nettimeoutforstreamingresults',
  'prepstmtcachesize',
  'prepstmtcachesqllimit',
  'rewritebatchedstatements',
  'servertimezone',
  'sockettimeout',
  'tcpkeepalive',
  'tcpnodelay',
  'usecompression',
  'usecursorfetch',
  'useinformationschema',
  'uselegacydatetimecode',
  'uselocalsessionstate',
  'useserverprepstmts',
  'useunicode',
];

const OFF = /^false$/i;

export const URL_PARAMETERS = {
  ...Object.fromEntries([...TLS, ...TUNING].map((name) => [name, ANY_VALUE])),
  // Each of these is accepted with the value that says what Thetis does.
  allowloadlocalinfile: OFF,
  allowlocalinfile: OFF,
  allowpublickeyretrieval: /^true$/i,
  allowurlinlocalinfile: OFF,
  autodeserialize: OFF,
  tinyint1isbit: OFF,
  transformedbitisboolean: OFF,
  yearisdatetype: OFF,
  zerodatetimebehavior: /^convert_?to_?null$/i,
};

/** Connector/J's names, then MariaDB's. */
const SSL_MODES: Record<string, TlsMode> = {
  disabled: 'disable',
  preferred: 'prefer',
  required: 'require',
  verify_ca: 'verify-ca',
  verify_identity: 'verify-full',
  disable: 'disable',
  trust: 'require',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
};

const BY_STRENGTH: readonly TlsMode[] = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'];

export function tlsOf(url: JdbcUrl): TlsRequest {
  const flag = (key: string): boolean | undefined => urlChoice(url, key, { true: true, false: false });
  const [use, require, verify] = [flag('usessl'), flag('requiressl'), flag('verifyservercertificate')];
  const trust = flag('trustservercertificate');
  const least = verify ? 'verify-ca' : use || require ? 'require' : 'disable';

  let implied: TlsMode = least === 'disable' ? 'prefer' : least;
  if (use === false) implied = 'disable';
  else if (use && !trust && (url.scheme === 'mariadb' || trust === false)) implied = 'verify-full';
  const mode = urlChoice(url, 'sslmode', SSL_MODES) ?? implied;

  if (BY_STRENGTH.indexOf(mode) < BY_STRENGTH.indexOf(least)) {
    throw new ThetisError('invalid-argument', "The TLS parameters in 'jdbc_url' contradict each other");
  }
  // The driver would check the certificate against the name "localhost".
  if (mode === 'verify-full' && isIP(url.host)) {
    throw unsupported("Verifying the identity of a MySQL server that 'jdbc_url' names by IP address");
  }
  return { mode, caFile: url.parameters.get('serversslcert')?.value };
}
