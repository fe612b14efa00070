export { allOf, type Condition, exact, isEquality, rechecked, type Test, writeTest } from './condition';
export { sqlConnectorType } from './connector-type';
export { CsvBuffer } from './csv-buffer';
export { jdbcSchemeOf } from './jdbc-properties';
export { ANY_VALUE, type JdbcUrl, urlChoice } from './jdbc-url';
export { plainColumn, type SourceColumn } from './source-column';
export type { Endpoint, Row, RunQuery, SqlConnection, SqlSource, Tls, TlsMode, TlsRequest } from './sql-source';
export { isCanonicalUuid, sizedText } from './text';
export { boundsOf, fixedOffsetSeconds, SECONDS_PER_DAY, shiftLiteral, zoneOffsets } from './time-zone';
