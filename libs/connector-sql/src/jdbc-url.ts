import { ThetisError, unsupported } from '@thetis/errors';

export const MASK = '*XXX';
export const ANY_VALUE = /^/;

export interface JdbcUrl {
  readonly scheme: string;
  readonly host: string;
  readonly port?: number;
  readonly database?: string;
  /** By lower-case name. Credentials before the host are here too, as `user` and `password`. */
  readonly parameters: ReadonlyMap<string, { readonly name: string; readonly value: string }>;
}

const URL_PARTS = /^jdbc:(\w+):\/\/(?:([^/?]*)@)?([^/?@]*)(?:\/([^/?@;]*))?(?:\?(.*))?$/is;
const ADDRESS = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;
const MAX_PORT = 65_535;

export function schemeOf(url: string): string | undefined {
  return /^jdbc:(\w{1,32}):/i.exec(url.trim())?.[1]?.toLowerCase();
}

/** No error quotes the URL, which may hold a password in any place once it is malformed. */
export function parseJdbcUrl(url: string): JdbcUrl {
  const [, scheme, credentials, address = '', path, query = ''] = URL_PARTS.exec(url.trim()) ?? [];
  if (scheme === undefined) throw malformed('must look like jdbc:KIND://HOST[:PORT][/DATABASE][?NAME=VALUE&...]');
  if (address.includes(',')) throw unsupported("More than one host in 'jdbc_url'");
  const [, ipv6, host = ipv6, port] = ADDRESS.exec(address) ?? [];
  if (host === undefined) throw malformed('must name a host, with or without a numeric port');
  if (port !== undefined && (Number(port) === 0 || Number(port) > MAX_PORT)) {
    throw malformed(`must have a port from 1 to ${MAX_PORT}`);
  }

  const parameters = new Map<string, { name: string; value: string }>();
  const add = (name: string, encoded: string): void => {
    if (parameters.has(name.toLowerCase())) throw malformed(`has the parameter '${name}' twice`);
    parameters.set(name.toLowerCase(), { name, value: decode(encoded) });
  };
  if (credentials !== undefined) {
    const [user = '', ...password] = credentials.split(':');
    add('user', user);
    if (password.length > 0) add('password', password.join(':'));
  }
  for (const pair of query.split('&').filter(Boolean)) {
    // The PostgreSQL driver takes a bare `ssl` for `ssl=true`.
    const [, name, value = ''] = /^([\w.]+)=(.*)$/s.exec(pair === 'ssl' ? 'ssl=true' : pair) ?? [];
    if (name === undefined) throw malformed('has a parameter that is not NAME=VALUE; write a & in a value as %26');
    add(name, value);
  }
  return {
    scheme: scheme.toLowerCase(),
    host,
    port: port === undefined ? undefined : Number(port),
    database: path ? decode(path) : undefined,
    parameters,
  };
}

/** The meaning of a parameter's value, if the URL has the parameter. `choices` are in lower case. */
export function urlChoice<T>(url: JdbcUrl, key: string, choices: Readonly<Record<string, T>>): T | undefined {
  const parameter = url.parameters.get(key);
  if (!parameter) return undefined;
  const choice = parameter.value.toLowerCase();
  if (Object.hasOwn(choices, choice)) return choices[choice];
  throw malformed(`must set '${parameter.name}' to one of ${Object.keys(choices).join(', ')}`);
}

export function maskJdbcUrl(url: string): string {
  return url.replace(/(\/\/[^/?:]*:)[^/?]*@/, `$1${MASK}@`).replace(/([?&;][\w.]*password\d?=)[^&]*/gi, `$1${MASK}`);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed('has a malformed percent escape; write a % as %25');
  }
}

function malformed(problem: string): ThetisError {
  return new ThetisError('invalid-argument', `Catalog property 'jdbc_url' ${problem}`);
}
