import { randomUUID } from 'node:crypto';
import { type FileColumn, FILES, type FileTable } from '@thetis/connector-files';
import { unsupported } from '@thetis/errors';
import { takesWork } from '@thetis/service-kit';
import type { TableFunctionNode } from '@thetis/sql-parser';
import { STRING } from '@thetis/types';
import { cacheUse } from '../../variables/cache-use';
import { askAnyWorker, knownNodes } from '../any-worker';
import type { StatementContext } from '../context';
import { FILE_FUNCTIONS, fileCallOf } from './properties';

/** As in Doris, what has no file or no record has this column. */
const PLACEHOLDER: FileColumn = { name: '__dummy_col', type: STRING };

export const callsForFiles = ({ name }: TableFunctionNode): boolean => FILE_FUNCTIONS.some((kind) => kind === name);

/** The table that a call of `s3()`, `hdfs()` or `local()` stands for: the files as they are now. */
export async function callFileFunction(
  { name, properties }: TableFunctionNode,
  context: StatementContext,
): Promise<FileTable> {
  const kind = FILE_FUNCTIONS.find((each) => each === name);
  if (!kind) throw unsupported(`The table function ${name}()`);
  const nodes = await knownNodes(context);
  const call = { ...fileCallOf(kind, properties, nodes), ...cacheUse(context.variables) };
  const workers = nodes.filter(call.worker === undefined ? takesWork : ({ id }) => id === call.worker);
  const { files, columns, warnings } = await askAnyWorker(workers, context, (worker) =>
    worker.listFiles(call, context.call),
  );
  for (const warning of warnings) context.session.warn(warning, 'invalid-data');

  const all = [
    ...(columns.length > 0 ? columns : [PLACEHOLDER]),
    ...call.pathKeys.map((key) => ({ name: key, type: STRING })),
  ];
  return {
    catalog: '',
    database: '',
    name,
    connector: FILES,
    // Two calls must not share a read.
    sourcePath: [randomUUID()],
    columns: all.map((column) => ({ ...column, sourceName: column.name, nullable: true, key: false })),
    call,
    files,
  };
}
