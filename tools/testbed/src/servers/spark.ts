import { join } from 'node:path';
import { assignments, HADOOP_SETTINGS, ICEBERG_S3_SETTINGS, JAVA_PACKAGE, javaCommand } from '../lake/java';
import { sparkClassPath } from '../lake/packages';
import { ownProgram } from '../programs';
import { HOST, type Server, testbedPort } from '../server';
import { GLUE } from './glue';
import { HDFS } from './hdfs';
import { ICEBERG_REST } from './iceberg-rest';
import { metastoreUri } from './metastore';

const PORT = testbedPort(27077);
const SECRET = 'testbed-secret';

/** Writes a query's rows as equality deletes of an Iceberg table. They must hold its partitions' source columns. */
export interface EqualityDeletes {
  readonly deleteFrom: string;
  readonly rows: string;
  readonly equalOn: readonly string[];
}

export type SparkStep = string | EqualityDeletes;

/** Dates, times (in UTC), decimals and integers beyond 2^53 are text, and bytes are hexadecimal. */
export type SparkRow = Record<string, unknown>;

/** Runs the steps in a new session, and gives each one's rows. */
export async function askSpark(steps: readonly SparkStep[]): Promise<SparkRow[][]> {
  const request = { method: 'POST', headers: { authorization: SECRET }, body: JSON.stringify(steps) };
  const response = await fetch(`http://${HOST}:${PORT}`, request);
  const reply = await response.json();
  if (!response.ok) throw new Error(`Spark: ${String(reply)}`);
  return reply as SparkRow[][];
}

/** Where Spark's catalog `hadoop` keeps its tables. */
export const HADOOP_WAREHOUSE = `${HDFS.url}/hadoop`;

const ICEBERG_CATALOGS = {
  rest: { type: 'rest', uri: ICEBERG_REST.uri, 'rest-metrics-reporting-enabled': 'false' },
  hms: { type: 'hive', uri: metastoreUri(3) },
  hadoop: { type: 'hadoop', warehouse: HADOOP_WAREHOUSE },
  glue: {
    type: 'glue',
    'glue.endpoint': GLUE.endpoint,
    'client.credentials-provider': 'software.amazon.awssdk.auth.credentials.SystemPropertyCredentialsProvider',
  },
};

const SETTINGS = [
  ...assignments(HADOOP_SETTINGS, 'spark.hadoop.'),
  ...Object.entries(ICEBERG_CATALOGS).flatMap(([name, own]) => [
    `spark.sql.catalog.${name}=org.apache.iceberg.spark.SparkCatalog`,
    ...assignments(
      { ...ICEBERG_S3_SETTINGS, 'io-impl': 'org.apache.iceberg.io.ResolvingFileIO', 'cache-enabled': 'false', ...own },
      `spark.sql.catalog.${name}.`,
    ),
  ]),
  ...assignments({
    'spark.master': 'local[2]',
    'spark.driver.host': HOST,
    'spark.driver.bindAddress': HOST,
    'spark.ui.enabled': 'false',
    'spark.default.parallelism': '1',
    'spark.hadoop.hive.metastore.uris': metastoreUri(3),
    'spark.hadoop.hive.exec.dynamic.partition.mode': 'nonstrict',
    'spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version': '2',
    'spark.sql.warehouse.dir': `${HDFS.url}/warehouse`,
    'spark.sql.extensions':
      'org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions,io.delta.sql.DeltaSparkSessionExtension',
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    'spark.sql.session.timeZone': 'UTC',
    'spark.sql.datetime.java8API.enabled': 'true',
    // For tables of a few rows, planning and compiling are the whole cost.
    'spark.sql.shuffle.partitions': '1',
    'spark.sql.adaptive.enabled': 'false',
    'spark.sql.codegen.wholeStage': 'false',
    'spark.sql.artifact.isolation.enabled': 'false',
    'spark.databricks.delta.snapshotPartitions': '1',
  }),
];

const OPENED = ['lang', 'lang.invoke', 'io', 'net', 'nio', 'util', 'util.concurrent', 'util.concurrent.atomic']
  .map((name) => `java.${name}`)
  .concat('sun.nio.ch', 'sun.nio.cs', 'sun.util.calendar', 'sun.security.action');

/** One Spark for every test, since it takes long to start. */
export const spark: Server = {
  port: PORT,
  debianPackage: JAVA_PACKAGE,
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),

  async prepare({ directory }) {
    return javaCommand(2048, [
      ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
      `-Daws.accessKeyId=${GLUE.properties['glue.access_key']}`,
      `-Daws.secretAccessKey=${GLUE.properties['glue.secret_key']}`,
      ...['-cp', await sparkClassPath(), ownProgram('SparkService.java'), HOST, String(PORT), SECRET, ...SETTINGS],
      `spark.local.dir=${join(directory, 'local')}`,
      `spark.hadoop.hive.exec.scratchdir=${join(directory, 'scratch')}`,
    ]);
  },

  async probe() {
    await askSpark([]);
  },

  instructions: [`npm run -s spark -- 'SHOW DATABASES' 'SHOW NAMESPACES IN rest'`],
};
