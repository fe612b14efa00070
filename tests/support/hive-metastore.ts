import { METASTORE } from '@thetis/testbed';
import { runPython } from './lake';

type Parameters = Record<string, string>;

/** Columns as `name type; name type`. */
export interface Folder {
  readonly columns: string;
  readonly location?: string;
  readonly format?: keyof typeof HIVE_FORMATS;
  readonly serde?: Parameters;
  readonly parameters?: Parameters;
}

const IO = 'org.apache.hadoop.hive.ql.io';
const TEXT = 'org.apache.hadoop.mapred.TextInputFormat';

/** The input format and the SerDe. */
export const HIVE_FORMATS = {
  text: [TEXT, 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe'],
  json: [TEXT, 'org.apache.hive.hcatalog.data.JsonSerDe'],
  parquet: [`${IO}.parquet.MapredParquetInputFormat`, `${IO}.parquet.serde.ParquetHiveSerDe`],
  orc: [`${IO}.orc.OrcInputFormat`, `${IO}.orc.OrcSerde`],
  rcfile: [`${IO}.RCFileInputFormat`, 'org.apache.hadoop.hive.serde2.columnar.ColumnarSerDe'],
  hudi: ['org.apache.hudi.hadoop.HoodieParquetInputFormat', `${IO}.parquet.serde.ParquetHiveSerDe`],
} as const;

const fields = (columns = '') =>
  columns
    .split(';')
    .filter(Boolean)
    .map((column) => /^\s*(\S+) (.*)$/.exec(column)!)
    .map(([, name, type]) => ({ $: 'FieldSchema', name, type }));

function descriptor({ columns, location, format = 'text', serde = {} }: Folder) {
  const [inputFormat, serializationLib] = HIVE_FORMATS[format];
  const serdeInfo = { $: 'SerDeInfo', serializationLib, parameters: serde };
  return { $: 'StorageDescriptor', cols: fields(columns), location, inputFormat, serdeInfo };
}

export function hiveTable(dbName: string, tableName: string, folder: Folder & { keys?: string; view?: string }) {
  return {
    ...{ $: 'Table', dbName, tableName, sd: descriptor(folder), partitionKeys: fields(folder.keys) },
    ...(folder.view ? { tableType: 'VIRTUAL_VIEW', viewExpandedText: folder.view } : { tableType: 'EXTERNAL_TABLE' }),
    parameters: { ...(!folder.view && { EXTERNAL: 'TRUE' }), ...folder.parameters },
  };
}

export function hivePartition(dbName: string, tableName: string, values: string[], folder: Folder) {
  return { $: 'Partition', dbName, tableName, values, sd: descriptor(folder), parameters: folder.parameters ?? {} };
}

const CALLS = `
from hive_metastore import ThriftHiveMetastore, ttypes
from thrift.protocol.TBinaryProtocol import TBinaryProtocol
from thrift.transport import TSocket, TTransport
def built(value):
    if isinstance(value, list):
        return [built(item) for item in value]
    if isinstance(value, dict) and "$" in value:
        return getattr(ttypes, value["$"])(**{key: built(item) for key, item in value.items() if key != "$"})
    return value
def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    return {key: plain(item) for key, item in vars(value).items()} if hasattr(value, "thrift_spec") else value
transport = TTransport.TBufferedTransport(TSocket.TSocket(given["host"], given["port"]))
transport.open()
client = ThriftHiveMetastore.Client(TBinaryProtocol(transport))
client.set_ugi("testbed", [])
answer([plain(getattr(client, name)(*built(args))) for name, *args in given["calls"]])
`;

/** Makes the calls with Hive's own generated client. `{ $: 'Table', … }` is one of its structs. */
export function askMetastore<Answers = unknown[]>(...calls: [name: string, ...args: unknown[]][]): Promise<Answers> {
  const { hostname: host, port } = new URL(METASTORE.uri);
  return runPython<Answers>(CALLS, { host, port: Number(port), calls });
}
