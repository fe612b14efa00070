import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import {
  GLUE,
  HADOOP_WAREHOUSE,
  HDFS,
  ICEBERG_REST,
  ICEBERG_S3_SETTINGS,
  lakePython,
  METASTORE,
  S3,
} from '@thetis/testbed';
import { propertyText } from './remote-files';

const STORAGE = { ...HDFS.properties, ...S3.properties, use_path_style: 'true' };
const iceberg = (type: string) => ({ type: 'iceberg', 'iceberg.catalog.type': type, ...STORAGE });

/** The properties of a catalog over each of the test bed's lakes. Spark has Iceberg's four under the same names. */
export const LAKES = {
  hive: { type: 'hms', ...METASTORE.properties, ...STORAGE },
  hive_glue: { type: 'hms', 'hive.metastore.type': 'glue', ...GLUE.properties, ...STORAGE },
  rest: { ...iceberg('rest'), uri: ICEBERG_REST.uri },
  hms: { ...iceberg('hms'), ...METASTORE.properties },
  hadoop: { ...iceberg('hadoop'), warehouse: HADOOP_WAREHOUSE },
  glue: { ...iceberg('glue'), ...GLUE.properties },
};

export type LakeName = keyof typeof LAKES;

export const createLake = (lake: LakeName, more: Record<string, string> = {}, name: string = lake) =>
  `CREATE CATALOG ${name} PROPERTIES (${propertyText({ ...LAKES[lake], ...more })})`;

/** For a database: the servers are shared, and outlive a run. */
export const uniqueName = (prefix: string) => `${prefix}_${randomBytes(4).toString('hex')}`;

const PYICEBERG_S3 = { ...ICEBERG_S3_SETTINGS, 's3.region': S3.properties['s3.region'] };
const PYTHON_SETTINGS = {
  catalogs: {
    rest: { type: 'rest', uri: ICEBERG_REST.uri, ...PYICEBERG_S3 },
    hms: { type: 'hive', uri: METASTORE.uri, ...PYICEBERG_S3 },
  },
  s3: PYICEBERG_S3,
  delta: {
    AWS_ENDPOINT_URL: S3.endpoint,
    AWS_REGION: S3.properties['s3.region'],
    AWS_ACCESS_KEY_ID: S3.properties['s3.access_key'],
    AWS_SECRET_ACCESS_KEY: S3.properties['s3.secret_key'],
    AWS_ALLOW_HTTP: 'true',
  },
};

const PRELUDE = `import json, sys
settings, given = json.load(sys.stdin)
S3, DELTA_S3 = settings["s3"], settings["delta"]
def catalog(name):
    from pyiceberg.catalog import load_catalog
    return load_catalog(name, **settings["catalogs"][name])
def answer(value):
    print(json.dumps(value, default=lambda other: other.hex() if isinstance(other, bytes) else str(other)))
`;

/**
 * Runs a script with PyIceberg, deltalake and PyArrow, which reach S3 but not HDFS. It has `given`, `catalog("rest")`
 * and `catalog("hms")`, `S3` for a `StaticTable` and `DELTA_S3` as `storage_options`; `answer(value)` is the result.
 */
export async function runPython<Answer = unknown>(script: string, given: unknown = null): Promise<Answer> {
  const env = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', TZ: 'UTC' };
  const running = promisify(execFile)(await lakePython(), ['-c', PRELUDE + script], { env, maxBuffer: 2 ** 28 });
  running.child.stdin?.end(JSON.stringify([PYTHON_SETTINGS, given]));
  return JSON.parse((await running).stdout || 'null');
}
