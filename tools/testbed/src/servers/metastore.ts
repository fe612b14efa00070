import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { HADOOP_SETTINGS, JAVA_PACKAGE, javaCommand } from '../lake/java';
import { METASTORE_CLASS_PATHS } from '../lake/packages';
import { ownProgram } from '../programs';
import { HOST, type Server, testbedPort } from '../server';
import { HDFS } from './hdfs';

const PORT = testbedPort(29083);
const URI = `thrift://${HOST}:${PORT}`;
const PACKAGE = 'org.apache.hadoop.hive.metastore';

export const METASTORE = {
  uri: URI,
  /** As Doris spells them. */
  properties: { 'hive.metastore.uris': URI },
} as const;

const SETTINGS = {
  ...HADOOP_SETTINGS,
  'javax.jdo.option.ConnectionURL': 'jdbc:derby:;databaseName=metastore_db;create=true',
  'datanucleus.schema.autoCreateAll': 'true',
  'hive.metastore.schema.verification': 'false',
  'hive.metastore.warehouse.dir': `${HDFS.url}/warehouse`,
  'hive.metastore.expression.proxy': `${PACKAGE}.DefaultPartitionExpressionProxy`,
  'metastore.task.threads.always': `${PACKAGE}.events.EventCleanerTask`,
  'hive.metastore.transactional.event.listeners': 'org.apache.hive.hcatalog.listener.DbNotificationListener',
  'hive.metastore.event.db.notification.api.auth': 'false',
  'hive.metastore.dml.events': 'true',
  'hive.metastore.disallow.incompatible.col.type.changes': 'false',
};

function siteFile(settings: Readonly<Record<string, string>>): string {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  return ['<configuration>', ...properties, '</configuration>'].join('\n');
}

export const metastore: Server = {
  port: PORT,
  debianPackage: JAVA_PACKAGE,
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),

  async prepare({ directory }) {
    const folder = join(directory, 'settings');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'hive-site.xml'), siteFile(SETTINGS));
    const classPath = [folder, await METASTORE_CLASS_PATHS['3.1.3']()].join(delimiter);
    return javaCommand(512, [
      '-Dderby.system.durability=test',
      ...['-cp', classPath, ownProgram('LoopbackMetastore.java'), HOST, String(PORT), '3'],
    ]);
  },

  /** It listens only once its database is ready. */
  async probe() {
    const socket = connect(PORT, HOST);
    await once(socket, 'connect').finally(() => socket.destroy());
  },

  instructions: [`"type" = "hms", "hive.metastore.uris" = "${URI}"`],
};
