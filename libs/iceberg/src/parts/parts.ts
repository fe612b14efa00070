import type { ScanRequest } from '@thetis/connector-api';
import { unsupported } from '@thetis/errors';
import { type DataType, memberTypes, STRING, type TableColumn } from '@thetis/types';
import type { Cell, Part, PartShape, PartSource } from './fact';
import { entriesPart, filesPart, PARTITIONS } from './file-parts';
import { HISTORY, METADATA_LOG, REFS, SNAPSHOTS } from './history-parts';
import { manifestsPart } from './manifest-parts';

const CHUNK_CHARACTERS = 1 << 16;

interface ReadablePart extends Pick<Part<never>, 'ofSnapshot' | 'facts'> {
  read(request: ScanRequest, source: PartSource): AsyncIterable<Uint8Array>;
}

const isMap = (cell: Cell): cell is ReadonlyMap<Cell, Cell> => cell instanceof Map;

function cellText(cell: NonNullable<Cell>, type: DataType): string {
  if (typeof cell !== 'object') return String(typeof cell === 'boolean' ? Number(cell) : cell);
  const types = memberTypes(type);
  const member = (value: Cell, index: number): string => {
    if (value === null || value === undefined) return 'null';
    const spelled = cellText(value, types[index] ?? STRING);
    return typeof value === 'string' ? JSON.stringify(spelled) : spelled;
  };
  if (isMap(cell)) return `{${[...cell].map(([key, value]) => `${member(key, 0)}:${member(value, 1)}`).join(',')}}`;
  return type.kind === 'array'
    ? `[${cell.map((value) => member(value, 0)).join(',')}]`
    : `{${cell.map(member).join(',')}}`;
}

const csvField = (cell: Cell, type: DataType): string =>
  cell === null || cell === undefined ? '\\N' : `"${cellText(cell, type).replaceAll('"', '""')}"`;

function readable<Row>(part: Part<Row>): ReadablePart {
  return {
    ...part,
    async *read({ columns, timeZone }, source) {
      const all = part.facts(source);
      const facts = columns.flatMap(({ name }) => all.filter((fact) => fact.name === name));
      let lines = '';
      for await (const row of part.rows(source)) {
        lines += `${facts.map(({ cell, type }) => csvField(cell(row, timeZone), type)).join(',') || '1'}\n`;
        if (lines.length < CHUNK_CHARACTERS) continue;
        yield Buffer.from(lines);
        lines = '';
      }
      if (lines !== '') yield Buffer.from(lines);
    },
  };
}

const PARTS = new Map<string, ReadablePart>([
  ['snapshots', readable(SNAPSHOTS)],
  ['history', readable(HISTORY)],
  ['refs', readable(REFS)],
  ['metadata_log_entries', readable(METADATA_LOG)],
  ['partitions', readable(PARTITIONS)],
  ...(['snapshot', 'all'] as const).flatMap((reach): [string, ReadablePart][] => {
    const prefix = reach === 'all' ? 'all_' : '';
    return [
      [`${prefix}manifests`, readable(manifestsPart(reach))],
      [`${prefix}entries`, readable(entriesPart(reach))],
      [`${prefix}files`, readable(filesPart(reach))],
      [`${prefix}data_files`, readable(filesPart(reach, 'data'))],
      [`${prefix}delete_files`, readable(filesPart(reach, 'deletes'))],
    ];
  }),
]);

/** As `t$files` does. */
export const namesPart = (name: string): boolean => PARTS.has(/.\$([^$]*)$/.exec(name)?.[1]?.toLowerCase() ?? '');

/** Nothing, if there is no such part. */
export function partColumns(name: string, shape: PartShape, hasVersion: boolean): TableColumn[] | undefined {
  if (name === 'position_deletes') throw unsupported('The system table $position_deletes');
  const part = PARTS.get(name);
  if (part && hasVersion && !part.ofSnapshot) throw unsupported(`Time travel on $${name}, which covers every version,`);
  return part?.facts(shape).map(({ name, type }) => ({ name, sourceName: name, type, nullable: true, key: false }));
}

/** The request's columns as CSV. */
export function readPart(name: string, request: ScanRequest, source: PartSource): AsyncIterable<Uint8Array> {
  const part = PARTS.get(name);
  if (!part) throw new Error(`An Iceberg table has no part '${name}'`);
  return part.read(request, source);
}
