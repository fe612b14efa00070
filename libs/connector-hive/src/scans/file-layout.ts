import { unsupported } from '@thetis/errors';
import { sparkFormatOf, textFormatOf } from '@thetis/hive-text';
import type { LakeField, LakeFormat, LakeSchema } from '@thetis/lake';
import type { MetastorePartition, MetastoreTable, StorageDescriptor } from '@thetis/metastore';
import type { Properties } from '@thetis/types';
import { storedFieldsOf } from '../tables/hive-table';
import { fieldOf } from '../tables/hive-type';
import { isPlaceholder } from '../tables/spark-schema';
import { sparkSourceOf } from '../tables/table-kind';

/** How to read the files of a partition. */
export interface FileLayout {
  readonly format: LakeFormat;
  readonly schema: LakeSchema;
}

const COLUMNAR = [
  {
    kind: 'parquet',
    serde: /\.ParquetHiveSerDe$/,
    input: /\.(Mapred|Deprecated)ParquetInputFormat$/,
    byPosition: 'parquet.column.index.access',
  },
  { kind: 'orc', serde: /\.OrcSerde$/, input: /\.OrcInputFormat$/, byPosition: 'orc.force.positional.evolution' },
] as const;

/**
 * Hive parses a line by its partition's columns, and then gives them to the table's by position. Those that the partition lacks
 * are read too, as in Doris: Spark adds a column to no partition, and then writes it to each.
 */
function textSchema(ofTable: readonly LakeField[], own: readonly LakeField[], isJson: boolean): LakeSchema {
  if (!isJson) {
    const fields = own.map((field, index) => ({ ...field, name: ofTable[index]?.name ?? `dropped ${index}` }));
    return { matchBy: 'position', fields: [...fields, ...ofTable.slice(own.length)] };
  }
  // A crawler lists each partition's keys in the order in which it met them, so a name counts first.
  const names = new Set(ofTable.map(({ name }) => name));
  const fields = ofTable.map((added, index) => {
    const { name } = added;
    const inPlace = own[index];
    const renamed = inPlace && !names.has(inPlace.name) ? { ...inPlace, name, storedNames: [inPlace.name] } : undefined;
    return own.find((field) => field.name === name) ?? renamed ?? added;
  });
  return { matchBy: 'name', fields };
}

/** The layouts of one table's partitions. Those that are alike are one object. */
export class FileLayouts {
  private readonly known = new Map<string, FileLayout>();

  constructor(
    private readonly table: MetastoreTable,
    private readonly mapsVarbinary: boolean,
  ) {}

  /** Throws `unsupported` for a format that we lack. */
  of(partition?: MetastorePartition): FileLayout {
    const { table } = this;
    const storage = partition?.storage ?? table.storage;
    const parameters: Properties = {
      ...table.storage.serdeParameters,
      ...storage.serdeParameters,
      ...table.parameters,
      ...partition?.parameters,
    };
    const columnar = COLUMNAR.find(({ serde, input }) => serde.test(storage.serde) && input.test(storage.inputFormat));
    if (columnar) {
      const matchBy = parameters[columnar.byPosition]?.toLowerCase() === 'true' ? 'position' : 'name';
      const calendar = columnar.kind === 'orc' ? parameters['orc.proleptic.gregorian.default'] : undefined;
      const format = { kind: columnar.kind, ...(calendar && { proleptic: calendar.toLowerCase() === 'true' }) };
      return this.shared([format, matchBy], format, (fields) => ({ matchBy, fields }));
    }
    const source = sparkSourceOf(table);
    if (source !== '') return this.ofSpark(source);
    const format = textFormatOf(storage.serde, storage.inputFormat, parameters);
    if (!format)
      throw unsupported(
        `The SerDe ${storage.serde || '(none)'} with the input format ${storage.inputFormat || '(none)'}`,
      );
    const own = isPlaceholder(storage.columns) ? table.storage : storage;
    return this.shared([format, own.columns], format, (fields) =>
      textSchema(fields, this.fieldsOf(own), format.kind === 'json'),
    );
  }

  /** The SerDe is a placeholder, and each partition is read as the table is. */
  private ofSpark(source: string): FileLayout {
    const { columns, serdeParameters } = this.table.storage;
    const format: LakeFormat =
      source === 'csv' || source === 'json'
        ? sparkFormatOf(source, serdeParameters, columns)
        : { kind: source === 'orc' ? 'orc' : 'parquet' };
    return this.shared([source], format, (fields) => ({ matchBy: source === 'csv' ? 'position' : 'name', fields }));
  }

  private shared(traits: unknown[], format: LakeFormat, schemaOf: (fields: LakeField[]) => LakeSchema): FileLayout {
    const key = JSON.stringify(traits);
    const known = this.known.get(key);
    if (known) return known;
    const layout = { format, schema: schemaOf(storedFieldsOf(this.table, this.mapsVarbinary)) };
    this.known.set(key, layout);
    return layout;
  }

  private fieldsOf({ columns }: StorageDescriptor): LakeField[] {
    return columns.map((column) => fieldOf(column, this.mapsVarbinary));
  }
}
