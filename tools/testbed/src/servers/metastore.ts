import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { HADOOP_SETTINGS, JAVA_PACKAGE, javaCommand } from '../lake/java';
import { METASTORE_CLASS_PATHS } from '../lake/packages';
import { ownProgram } from '../programs';
import { HOST, type Server, testbedPort } from '../server';
import { HDFS } from './hdfs';

type Version = keyof typeof METASTORE_CLASS_PATHS;

const PACKAGE = 'org.apache.hadoop.hive.metastore';
const NAMES = { 2: 'metastore2', 3: 'metastore', 4: 'metastore4' } as const;

const portOf = (version: Version): number => testbedPort(29080 + version);
export const metastoreUri = (version: Version): string => `thrift://${HOST}:${portOf(version)}`;

function chosenVersion(): Version {
  const { TESTBED_METASTORE: chosen = '3' } = process.env;
  const version = Number(chosen);
  if (version === 2 || version === 3 || version === 4) return version;
  throw new Error(`TESTBED_METASTORE must be 2, 3 or 4, not '${chosen}'`);
}

const CHOSEN = chosenVersion();

/** The metastore that tests use. Version 4 records no events. */
export const METASTORE = {
  version: CHOSEN,
  server: NAMES[CHOSEN],
  uri: metastoreUri(CHOSEN),
  /** As Doris spells them. */
  properties: { 'hive.metastore.uris': metastoreUri(CHOSEN) },
} as const;

const SETTINGS = {
  ...HADOOP_SETTINGS,
  'javax.jdo.option.ConnectionURL': 'jdbc:derby:;databaseName=metastore_db;create=true',
  'datanucleus.schema.autoCreateAll': 'true',
  'hive.metastore.schema.verification': 'false',
  'hive.metastore.warehouse.dir': `${HDFS.url}/warehouse`,
  'metastore.task.threads.always': `${PACKAGE}.events.EventCleanerTask`,
  'hive.metastore.event.db.notification.api.auth': 'false',
  'hive.metastore.dml.events': 'true',
  'hive.metastore.disallow.incompatible.col.type.changes': 'false',
};

const EVENTS = {
  'hive.metastore.transactional.event.listeners': 'org.apache.hive.hcatalog.listener.DbNotificationListener',
};
const STANDALONE = {
  'hive.metastore.expression.proxy': `${PACKAGE}.DefaultPartitionExpressionProxy`,
};
const OWN_SETTINGS = {
  2: EVENTS,
  3: { ...EVENTS, ...STANDALONE },
  4: { ...STANDALONE, 'metastore.thrift.bind.host': HOST },
};

function siteFile(settings: Readonly<Record<string, string>>): string {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  return ['<configuration>', ...properties, '</configuration>'].join('\n');
}

export const metastore = (version: Version): Server => ({
  port: portOf(version),
  debianPackage: JAVA_PACKAGE,
  onlyByName: version !== 3,
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),

  async prepare({ directory }) {
    const folder = join(directory, 'settings');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'hive-site.xml'), siteFile({ ...SETTINGS, ...OWN_SETTINGS[version] }));
    const classPath = [folder, await METASTORE_CLASS_PATHS[version]()].join(delimiter);
    return javaCommand(512, [
      ...['-Dderby.system.durability=test', '--add-opens=java.base/java.net=ALL-UNNAMED'],
      ...['-cp', classPath, ownProgram('LoopbackMetastore.java'), HOST, String(portOf(version)), String(version)],
      ownProgram('metastore4-locks.sql'),
    ]);
  },

  /** It listens only once its database is ready. */
  async probe() {
    const socket = connect(portOf(version), HOST);
    await once(socket, 'connect').finally(() => socket.destroy());
  },

  instructions: [`"type" = "hms", "hive.metastore.uris" = "${metastoreUri(version)}"`],
});
