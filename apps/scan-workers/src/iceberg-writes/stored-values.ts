import { raise } from '@thetis/engine';
import { dataTypeOf, type IcebergField, type IcebergType, membersOf, primitiveOf } from '@thetis/iceberg';
import { engineFieldName, toUtc, zoneLiteral } from '@thetis/sql-functions';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';

interface Place {
  /** The column, and the members that lead from it to here. */
  readonly path: readonly string[];
  readonly timeZone: string;
}

const refusal = (fault: string, { path }: Place): string =>
  raise([DUCKDB.string(`${fault} column '${path.join('.')}'`)]);

function storedPrimitive(value: string, type: string, place: Place): string {
  switch (primitiveOf(type)?.kind) {
    case 'timestamptz': {
      const zone = zoneLiteral(place.timeZone);
      return `make_timestamptz(epoch_us(${toUtc(value, writeExpression(zone, DUCKDB, String), zone)}))`;
    }
    case 'timestamp_ns':
      return orRefusal(value, 'TIMESTAMP_NS', refusal('A value is out of the range of nanoseconds in', place));
    case 'uuid':
      return orRefusal(value, 'UUID', refusal('A value is no UUID in', place));
    default:
      return `CAST(${value} AS ${DUCKDB.typeName(dataTypeOf(type))})`;
  }
}

const orRefusal = (value: string, type: string, failure: string): string =>
  `CASE WHEN ${value} IS NOT NULL THEN coalesce(TRY_CAST(${value} AS ${type}), ${failure}) END`;

function storedMember(value: string, { name, required, type }: IcebergField, outer: Place): string {
  const place = { ...outer, path: [...outer.path, name] };
  const stored = storedValue(value, type, place);
  return required
    ? `CASE WHEN ${value} IS NULL THEN ${refusal('NULL is not allowed in', place)} ELSE ${stored} END`
    : stored;
}

/** SQL for a value of the column's type in the form that the engine writes as Iceberg's type. */
export function storedValue(value: string, type: IcebergType, place: Place): string {
  if (typeof type === 'string') return storedPrimitive(value, type, place);
  const each = `member${place.path.length}`;
  const members = membersOf(type);
  const packed = (owner: string, nameOf: (index: number) => string): string => {
    const items = members.map(
      (member, index) =>
        `${DUCKDB.identifier(member.name)} := ${storedMember(`struct_extract(${owner}, '${nameOf(index)}')`, member, place)}`,
    );
    return `struct_pack(${items.join(', ')})`;
  };
  if (type.type === 'struct') return `CASE WHEN ${value} IS NOT NULL THEN ${packed(value, engineFieldName)} END`;
  const mapped = (body: string): string => `list_transform(${value}, lambda ${each}: ${body})`;
  if (type.type === 'list') return mapped(members.map((element) => storedMember(each, element, place)).join());
  const keys = mapped(`struct_extract(${each}, 'k')`);
  return `CASE WHEN list_unique(${keys}) < list_count(${keys}) THEN ${refusal('A map has a key twice in', place)}
    ELSE map_from_entries(${mapped(packed(each, (index) => (index === 0 ? 'k' : 'v')))}) END`;
}

/** The engine's FIELD_IDS option. */
export function fieldIdsOf(fields: readonly IcebergField[], ownId?: number): string {
  const items = fields.map(
    ({ id, name, type }) =>
      `${DUCKDB.string(name)}: ${typeof type === 'string' ? id : fieldIdsOf(membersOf(type), id)}`,
  );
  return `{${[...(ownId === undefined ? [] : [`__duckdb_field_id: ${ownId}`]), ...items].join(', ')}}`;
}
