import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { pythonWith } from '@thetis/testbed';
import { dataFile, type Table } from '@thetis/tpch';

const PACKAGES = ['pyiceberg[hive,sql-sqlite,pyiceberg-core]==0.12.0', 'pyarrow==26.0.1'];
const PROGRAM = join(import.meta.dirname, '../../programs/lake_data.py');

/** Calls a function of the Python program. */
export async function lakeData<Answer = null>(work: string, given: unknown): Promise<Answer> {
  const python = join(await pythonWith(PACKAGES), 'python');
  const env = { AWS_EC2_METADATA_DISABLED: 'true' };
  const { stdout } = await promisify(execFile)(python, [PROGRAM, work, JSON.stringify(given)], { env });
  return JSON.parse(stdout) as Answer;
}

export const withFile = (table: Table): Table & { readonly file: string } => ({ ...table, file: dataFile(table) });
