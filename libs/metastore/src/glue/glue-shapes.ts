import type * as Glue from '@aws-sdk/client-glue';
import type { MetastoreColumn, MetastorePartition, MetastoreTable, StorageDescriptor, TableChange } from '../metastore';

function readColumns(columns: readonly Glue.Column[] = []): MetastoreColumn[] {
  return columns.map(({ Name = '', Type = '', Comment }) => ({
    name: Name,
    type: Type,
    comment: Comment || undefined,
  }));
}

function writeColumns(columns: readonly MetastoreColumn[]): Glue.Column[] {
  return columns.map(({ name, type, comment }) => ({ Name: name, Type: type, Comment: comment }));
}

function readStorage(storage: Glue.StorageDescriptor = {}): StorageDescriptor {
  return {
    columns: readColumns(storage.Columns),
    location: storage.Location ?? '',
    inputFormat: storage.InputFormat ?? '',
    outputFormat: storage.OutputFormat ?? '',
    serde: storage.SerdeInfo?.SerializationLibrary ?? '',
    serdeParameters: storage.SerdeInfo?.Parameters ?? {},
    hasSubfolders: storage.StoredAsSubDirectories,
  };
}

export function readTable(database: string, table: Glue.Table): MetastoreTable {
  const isView = table.TableType === 'VIRTUAL_VIEW';
  return {
    database,
    name: table.Name ?? '',
    type: table.TableType ?? '',
    storage: readStorage(table.StorageDescriptor),
    partitionKeys: readColumns(table.PartitionKeys),
    parameters: table.Parameters ?? {},
    viewText: isView ? table.ViewExpandedText || table.ViewOriginalText : undefined,
  };
}

export function readPartition({ Values = [], StorageDescriptor, Parameters = {} }: Glue.Partition): MetastorePartition {
  return { values: Values, storage: readStorage(StorageDescriptor), parameters: Parameters };
}

export function writeTable({
  name,
  type,
  storage,
  partitionKeys,
  parameters,
  viewText,
}: MetastoreTable): Glue.TableInput {
  return {
    Name: name,
    TableType: type,
    Parameters: parameters,
    PartitionKeys: writeColumns(partitionKeys),
    ViewOriginalText: viewText,
    ViewExpandedText: viewText,
    StorageDescriptor: {
      Columns: writeColumns(storage.columns),
      Location: storage.location || undefined,
      InputFormat: storage.inputFormat || undefined,
      OutputFormat: storage.outputFormat || undefined,
      SerdeInfo: storage.serde
        ? { SerializationLibrary: storage.serde, Parameters: storage.serdeParameters }
        : undefined,
    },
  };
}

/** The SDK sends only the fields that an input has. */
export function changedTable(table: Glue.Table, { parameters, columns, location }: TableChange): Glue.TableInput {
  const { ViewDefinition: _ofAnotherShape, StorageDescriptor: storage, ...kept } = table;
  // Iceberg's other writers keep a field's id in its column's parameters.
  const withParameters = (column: Glue.Column): Glue.Column => ({
    ...storage?.Columns?.find(({ Name }) => Name === column.Name),
    ...column,
  });
  return {
    ...kept,
    Parameters: parameters,
    StorageDescriptor: {
      ...storage,
      Columns: columns ? writeColumns(columns).map(withParameters) : storage?.Columns,
      Location: location ?? storage?.Location,
    },
  };
}
