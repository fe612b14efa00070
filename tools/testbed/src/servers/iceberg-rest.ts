import { assignments, HADOOP_SETTINGS, ICEBERG_S3_SETTINGS, JAVA_PACKAGE, javaCommand } from '../lake/java';
import { restCatalogClassPath } from '../lake/packages';
import { ownProgram } from '../programs';
import { HOST, type Server, testbedPort } from '../server';
import { HDFS } from './hdfs';

const [PORT, GUARDED_PORT] = [testbedPort(28181), testbedPort(28182)];

export const ICEBERG_REST = {
  uri: `http://${HOST}:${PORT}`,
  /** The same catalog, for those with a token from its `/v1/oauth/tokens`. */
  guardedUri: `http://${HOST}:${GUARDED_PORT}`,
  /** `CLIENT:SECRET` */
  credential: 'thetis:testbed-secret',
} as const;

const SETTINGS = {
  ...HADOOP_SETTINGS,
  ...ICEBERG_S3_SETTINGS,
  uri: 'jdbc:sqlite:catalog.db?synchronous=off',
  'jdbc.schema-version': 'V1',
  'jdbc.strict-mode': 'true',
  clients: '1',
  'io-impl': 'org.apache.iceberg.io.ResolvingFileIO',
  warehouse: `${HDFS.url}/rest`,
};

/** A table is on HDFS, unless it or its namespace has a `location`. */
export const icebergRest: Server = {
  port: PORT,
  debianPackage: JAVA_PACKAGE,
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),

  async prepare() {
    return javaCommand(384, [
      '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
      ...['-cp', await restCatalogClassPath(), ownProgram('IcebergRest.java')],
      ...[HOST, String(PORT), String(GUARDED_PORT), ICEBERG_REST.credential, ...assignments(SETTINGS)],
    ]);
  },

  async probe() {
    const response = await fetch(`${ICEBERG_REST.uri}/v1/namespaces`);
    const reply = await response.text();
    if (!response.ok) throw new Error(reply);
  },

  instructions: [
    `"type" = "iceberg", "iceberg.catalog.type" = "rest", "uri" = "${ICEBERG_REST.uri}"`,
    `with OAuth: ${ICEBERG_REST.guardedUri}, credential ${ICEBERG_REST.credential}`,
  ],
};
