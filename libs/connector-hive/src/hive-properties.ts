import { unknownName, unsupported } from '@thetis/errors';
import { shownDatabases, withoutStorageProperties } from '@thetis/lake';
import { isMetastoreProperty, METASTORE_VOCABULARIES, metastoreAccess, type MetastoreKind } from '@thetis/metastore';
import { invalidProperty } from '@thetis/storage';
import type { Properties } from '@thetis/types';

export interface EventSettings {
  readonly intervalMs: number;
  readonly batchSize: number;
}

export interface HiveSettings {
  readonly metastore: MetastoreKind;
  readonly recursesFolders: boolean;
  readonly ignoresAbsentFolders: boolean;
  readonly mapsVarbinary: boolean;
  /** Neither is kept longer than its table's description. */
  readonly partitionLifeMs: number;
  readonly listingLifeMs: number;
  readonly events?: EventSettings;
  shows(database: string): boolean;
}

const EVENTS = 'hive.enable_hms_events_incremental_sync';

const DEFAULTS = {
  type: 'hms',
  'hive.metastore.type': 'hms',
  'hive.recursive_directories': 'true',
  'hive.ignore_absent_partitions': 'true',
  'enable.mapping.varbinary': 'false',
  'partition.cache.ttl-second': '-1',
  'file.meta.cache.ttl-second': '-1',
  [EVENTS]: 'false',
  'hive.hms_events_batch_size_per_rpc': '500',
  'hive.hms_events_polling_interval_ms': '1000',
  include_database_list: '',
  exclude_database_list: '',
};

const WITHOUT_EFFECT = [
  'get_schema_from_table',
  'hive.version',
  'hive.staging_dir',
  'warehouse',
  'hive.metastore.client.pool.size',
];
const ONLY_OFF = [
  'lower_case_meta_names',
  'lower_case_table_names',
  'meta_names_mapping',
  'enable.mapping.timestamp_tz',
];

function checkNames(kind: MetastoreKind, properties: Properties): void {
  const own = [...Object.keys(DEFAULTS), ...WITHOUT_EFFECT, ...ONLY_OFF];
  const others = Object.entries(properties).filter(([name]) => !own.includes(name) && !isMetastoreProperty(kind, name));
  const [unknown] = Object.keys(withoutStorageProperties(Object.fromEntries(others)));
  if (unknown !== undefined) {
    const known = [...own, ...Object.values(METASTORE_VOCABULARIES[kind].settings).flat()];
    throw unknownName('unsupported', `Catalog property '${unknown}' is not supported`, unknown, known);
  }
  const switchedOn = ONLY_OFF.find((name) => !/^(false|0|)$/i.test(properties[name] ?? ''));
  if (switchedOn !== undefined) throw unsupported(`Catalog property '${switchedOn}'`);
}

/** Throws for anything in the properties that cannot be honoured. */
export function hiveSettings(properties: Properties): HiveSettings {
  type Name = keyof typeof DEFAULTS;
  const text = (name: Name): string => (properties[name] ?? DEFAULTS[name]).trim().toLowerCase();
  const flag = (name: Name): boolean => {
    if (!/^(true|false)$/.test(text(name))) throw invalidProperty(name, 'must be true or false');
    return text(name) === 'true';
  };
  const number = (name: Name, least: number): number => {
    if (/^-?\d{1,9}$/.test(text(name)) && Number(text(name)) >= least) return Number(text(name));
    throw invalidProperty(name, `must be a whole number from ${least}`);
  };
  const lifeMs = (name: Name): number => (number(name, -1) < 0 ? Infinity : number(name, 0) * 1000);

  const metastore = text('hive.metastore.type');
  if (metastore !== 'hms' && metastore !== 'glue') throw unsupported(`A metastore of type '${metastore}'`);
  checkNames(metastore, properties);
  metastoreAccess(metastore, properties);
  if (flag(EVENTS) && metastore === 'glue') throw invalidProperty(EVENTS, 'needs a Hive Metastore: Glue has no events');
  const events = {
    intervalMs: number('hive.hms_events_polling_interval_ms', 50),
    batchSize: number('hive.hms_events_batch_size_per_rpc', 1),
  };
  return {
    metastore,
    recursesFolders: flag('hive.recursive_directories'),
    ignoresAbsentFolders: flag('hive.ignore_absent_partitions'),
    mapsVarbinary: flag('enable.mapping.varbinary'),
    partitionLifeMs: lifeMs('partition.cache.ttl-second'),
    listingLifeMs: lifeMs('file.meta.cache.ttl-second'),
    events: flag(EVENTS) ? events : undefined,
    shows: shownDatabases({
      include_database_list: text('include_database_list'),
      exclude_database_list: text('exclude_database_list'),
    }),
  };
}
