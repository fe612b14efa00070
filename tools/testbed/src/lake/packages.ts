import { delimiter, join } from 'node:path';
import { classPathWith } from '../maven';
import { pythonWith } from '../python';

const named = (group: string, version: string, names: readonly string[]): string[] =>
  names.map((name) => `${group}:${name}:${version}`);

const ALONE = ['*'];
const together = async (...parts: Promise<string>[]): Promise<string> => (await Promise.all(parts)).join(delimiter);

/** Hadoop's client with `s3a://`, over the few modules of the AWS SDK that it needs: the whole bundle is 600 MB. */
function storageClients(): Promise<string> {
  return classPathWith(
    [
      ...named('org.apache.hadoop', '3.4.2', ['hadoop-client-api', 'hadoop-client-runtime', 'hadoop-aws']),
      ...named('software.amazon.awssdk', '2.29.52', ['s3', 's3-transfer-manager', 'sts', 'kms', 'glue', 'dynamodb']),
      ...named('software.amazon.awssdk', '2.29.52', ['apache-client', 'netty-nio-client']),
    ],
    ['software.amazon.awssdk:bundle'],
  );
}

export function sparkClassPath(): Promise<string> {
  return together(
    classPathWith(
      ['org.apache.spark:spark-hive_2.13:4.1.1', 'org.apache.spark:spark-sql_2.13:4.1.1'],
      ['jdk.tools', 'org.apache.hadoop', 'org.rocksdb', 'org.apache.derby', 'org.apache.spark:spark-pipelines_2.13'],
    ),
    classPathWith(
      [
        'org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.11.0',
        ...named('io.delta', '4.1.0', ['delta-spark_4.1_2.13', 'delta-storage', 'delta-kernel-api']),
        'org.apache.hive.hcatalog:hive-hcatalog-core:2.3.10',
      ],
      ALONE,
    ),
    storageClients(),
  );
}

export function restCatalogClassPath(): Promise<string> {
  const iceberg = named('org.apache.iceberg', '1.10.1', ['iceberg-core', 'iceberg-aws']);
  return together(
    classPathWith([
      ...iceberg,
      'org.apache.iceberg:iceberg-core:1.10.1:tests',
      'org.eclipse.jetty:jetty-servlet:11.0.26',
      'org.xerial:sqlite-jdbc:3.50.3.0',
      'org.slf4j:slf4j-simple:2.0.17',
    ]),
    storageClients(),
  );
}

const NOT_FOR_A_METASTORE = ['jdk.tools', 'org.apache.hadoop', 'org.apache.hbase', 'co.cask.tephra', 'org.apache.orc'];

/** What records events, without the rest of Hive that it asks for. */
const eventListener = (version: string, more: readonly string[]): Promise<string> =>
  classPathWith(
    [`org.apache.hive.hcatalog:hive-hcatalog-server-extensions:${version}`, ...named('org.apache.hive', version, more)],
    ALONE,
  );

const COLLECTIONS = 'commons-collections:commons-collections:3.2.2';

export const METASTORE_CLASS_PATHS = {
  2: () =>
    together(
      classPathWith(['org.apache.hive:hive-metastore:2.3.10', COLLECTIONS], NOT_FOR_A_METASTORE),
      storageClients(),
      eventListener('2.3.10', ['hive-exec']),
    ),
  3: () =>
    together(
      classPathWith(['org.apache.hive:hive-standalone-metastore:3.1.3', COLLECTIONS], NOT_FOR_A_METASTORE),
      storageClients(),
      eventListener('3.1.3', ['hive-common', 'hive-exec']),
    ),
  4: () =>
    together(
      classPathWith(
        ['org.apache.hive:hive-standalone-metastore-server:4.0.1', 'commons-cli:commons-cli:1.5.0'],
        NOT_FOR_A_METASTORE,
      ),
      storageClients(),
    ),
};

/** A Python with PyIceberg, deltalake and PyArrow. */
export async function lakePython(): Promise<string> {
  const packages = ['pyiceberg[hive,pyiceberg-core]==0.12.0', 'deltalake==1.6.6', 'pyarrow==26.0.1'];
  return join(await pythonWith(packages), 'python');
}
