import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { MASK, maskJdbcUrl, schemeOf } from './jdbc-url';

/** Doris 1.2 wrote it before each of these properties. */
const OLD_PREFIX = /^jdbc\.(?=(jdbc_url|user|password|driver_url|driver_class|checksum)$)/;

interface Rule {
  readonly pattern: RegExp;
  /** What the value must be. With none, another value asks for something that Thetis does not do. */
  readonly expected?: string;
}

const TEXT: Rule = { pattern: /^[^\0]*$/, expected: 'text with no NUL character' };
const FLAG: Rule = { pattern: /^(true|false)$/i, expected: 'true or false' };
const COUNT: Rule = { pattern: /^\d{1,9}$/, expected: 'a whole number below 1000000000' };
const POSITIVE: Rule = { pattern: /^[1-9]\d{0,8}$/, expected: 'a whole number from 1 to 999999999' };
const OFF: Rule = { pattern: /^(false|0)$/i };

const RULES = new Map<string, Rule>(
  Object.entries({
    type: TEXT,
    jdbc_url: TEXT,
    user: TEXT,
    password: TEXT,
    driver_url: TEXT,
    driver_class: TEXT,
    checksum: TEXT,
    only_specified_database: FLAG,
    include_database_list: TEXT,
    exclude_database_list: TEXT,
    connection_pool_min_size: COUNT,
    connection_pool_max_size: POSITIVE,
    connection_pool_max_wait_time: COUNT,
    connection_pool_max_life_time: POSITIVE,
    connection_pool_keep_alive: FLAG,
    test_connection: FLAG,
    use_meta_cache: FLAG,
    metadata_refresh_interval_sec: COUNT,
    lower_case_meta_names: OFF,
    lower_case_table_names: OFF,
    meta_names_mapping: { pattern: /^$/ },
    'enable.mapping.varbinary': OFF,
    'enable.mapping.timestamp_tz': OFF,
  }),
);

/** The kind of database that a JDBC catalog's URL names. */
export function jdbcSchemeOf(properties: Properties): string | undefined {
  if (properties['type']?.toLowerCase() !== 'jdbc') return undefined;
  return schemeOf(properties['jdbc_url'] ?? properties['jdbc.jdbc_url'] ?? '');
}

/** Checks each property by itself, and drops the old prefix. */
export function checkProperties(properties: Properties): Properties {
  const checked: Record<string, string> = {};
  for (const [key, value] of Object.entries(properties)) {
    const name = key.replace(OLD_PREFIX, '');
    const rule = RULES.get(name);
    if (!rule) throw unknownName('unsupported', `Catalog property '${key}' is not supported`, name, RULES.keys());
    if (!rule.pattern.test(value)) {
      if (rule.expected === undefined) throw unsupported(`Turning on catalog property '${key}'`);
      throw invalidProperty(key, `must be ${rule.expected}`);
    }
    if ((checked[name] ?? value) !== value) throw invalidProperty(name, `differs from 'jdbc.${name}'`);
    checked[name] = value;
  }
  return checked;
}

export function maskProperties(properties: Properties): Properties {
  const mask = (key: string, value: string): string => {
    if (/password$/i.test(key)) return MASK;
    return key.endsWith('_url') ? maskJdbcUrl(value) : value;
  };
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, mask(key, value)]));
}

export function invalidProperty(key: string, problem: string): ThetisError {
  return new ThetisError('invalid-argument', `Catalog property '${key}' ${problem}`);
}
