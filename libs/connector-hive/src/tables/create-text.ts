import type { MetastoreColumn, MetastoreTable } from '@thetis/metastore';
import { maskStorageProperties, SECRET_MASK } from '@thetis/storage';
import { type Properties, quoteName } from '@thetis/types';

function quoted(text: string): string {
  const escape = (letter: string): string =>
    /['\\]/.test(letter) ? `\\${letter}` : `\\${letter.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `'${text.replace(/[^ -&(-[\]-\uffff]/g, escape)}'`;
}

const AFTER_USER = /(:\/\/[^/:@]+:(?!\d+\/)|\bthin:[^/@]+\/)[^@]+(?=@)/g;
const ASSIGNED = /((?:password|pwd|secret|token)\w{0,32}\s{0,8}=\s{0,8})(?:"[^"]*"|'[^']*'|\{[^}]*\}|[^&;]*)/gi;

/** An old way to give S3's keys is inside the location, and a table over JDBC or Kafka has its login inside a value. */
const withoutKeys = (text: string): string =>
  text.replace(AFTER_USER, `$1${SECRET_MASK}`).replace(ASSIGNED, `$1${SECRET_MASK}`);

const clause = (words: string, items: readonly string[]): string[] =>
  items.length === 0 ? [] : [`${words}(\n  ${items.join(',\n  ')})`];

const columns = (all: readonly MetastoreColumn[]): string[] =>
  all.map((each) => `${quoteName(each.name)} ${each.type}${each.comment ? ` COMMENT ${quoted(each.comment)}` : ''}`);

const pairs = (properties: Properties): string[] =>
  Object.entries(maskStorageProperties(properties))
    .map(([key, value]) => `${quoted(key)}=${quoted(withoutKeys(value))}`)
    .sort();

/** In Hive's dialect, as Doris shows it. Spark's copy of the schema is left out, since it is long and says nothing new. */
export function createTextOf(table: MetastoreTable): string {
  if (table.viewText !== undefined && table.type === 'VIRTUAL_VIEW') {
    return `CREATE VIEW ${quoteName(table.name)} AS ${table.viewText}`;
  }
  const { storage } = table;
  const { comment, EXTERNAL: _toldByType, ...parameters } = table.parameters;
  const shown = Object.entries(parameters).filter(([key]) => !key.startsWith('spark.sql.sources.schema'));
  const heading = `CREATE ${table.type === 'EXTERNAL_TABLE' ? 'EXTERNAL ' : ''}TABLE ${quoteName(table.name)}`;
  const given = (words: string, value: string | undefined): string[] => (value ? [`${words} ${quoted(value)}`] : []);
  return [
    clause(heading, columns(storage.columns))[0] ?? heading,
    ...given('COMMENT', comment),
    ...clause('PARTITIONED BY ', columns(table.partitionKeys)),
    ...given('ROW FORMAT SERDE', storage.serde),
    ...clause('WITH SERDEPROPERTIES ', pairs(storage.serdeParameters)),
    ...given('STORED AS INPUTFORMAT', storage.inputFormat),
    ...given('OUTPUTFORMAT', storage.outputFormat),
    ...given('LOCATION', withoutKeys(storage.location)),
    ...clause('TBLPROPERTIES ', pairs(Object.fromEntries(shown))),
  ].join('\n');
}
