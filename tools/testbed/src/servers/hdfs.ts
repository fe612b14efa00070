import { mkdirSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { delimiter, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { classPathWith } from '../maven';
import { findProgram, ownProgram } from '../programs';
import { HOST, type Server, testbedPort } from '../server';

const PACKAGE = 'default-jdk-headless';
const ARTIFACTS = ['hadoop-hdfs', 'hadoop-hdfs-client', 'hadoop-common'].map(
  (name) => `org.apache.hadoop:${name}:3.4.2`,
);
const HTTP_PORT = testbedPort(29870);
const USER = 'testbed';

export const HDFS = {
  url: `hdfs://${HOST}:${testbedPort(28020)}`,
  /** As Doris spells them. That user is the superuser. */
  properties: { 'dfs.namenode.http-address': `${HOST}:${HTTP_PORT}`, 'hadoop.username': USER },
} as const;

/** Not by `fetch`, which fails on the `100 Continue` that a data node sends unasked. */
function send(method: string, url: string, body?: Uint8Array | string): Promise<IncomingMessage> {
  return new Promise((done, fail) => request(url, { method }, done).on('error', fail).end(body));
}

/** One WebHDFS request, its redirect followed. `query` starts with the operation, as in `CREATE&overwrite=true`. */
export async function askHdfs(
  method: string,
  path: string,
  query: string,
  body?: Uint8Array | string,
): Promise<Buffer> {
  const escaped = path.split('/').map(encodeURIComponent).join('/');
  const first = await send(method, `http://${HOST}:${HTTP_PORT}/webhdfs/v1${escaped}?user.name=${USER}&op=${query}`);
  // The name node's redirect composes accents, and so may name another file.
  const dataNode = first.headers.location?.replace(/\/webhdfs\/v1[^?]*/, () => `/webhdfs/v1${escaped}`);
  const response = dataNode === undefined ? first : await send(method, dataNode, body);
  const [reply, status] = [await buffer(response), response.statusCode ?? 0];
  first.resume();
  if (status >= 300) throw new Error(`HDFS answered ${status} for ${path}: ${reply.toString()}`);
  return reply;
}

export const hdfs: Server = {
  port: HTTP_PORT,
  debianPackage: PACKAGE,
  stopSignal: 'SIGTERM',

  async initialize({ directory }) {
    // Hadoop's HTTP servers will not start without their pages' folders.
    for (const name of ['hdfs', 'datanode', 'static'])
      mkdirSync(join(directory, 'classes/webapps', name), { recursive: true });
  },

  async prepare({ directory }) {
    const settings = {
      'fs.defaultFS': HDFS.url,
      'hadoop.tmp.dir': join(directory, 'tmp'),
      'dfs.namenode.name.dir': join(directory, 'name'),
      'dfs.namenode.http-address': `${HOST}:${HTTP_PORT}`,
      'dfs.namenode.safemode.extension': '0',
      'dfs.datanode.data.dir': join(directory, 'data'),
      'dfs.datanode.hostname': HOST,
      'dfs.datanode.address': `${HOST}:0`,
      'dfs.datanode.http.address': `${HOST}:0`,
      'dfs.datanode.ipc.address': `${HOST}:0`,
      'dfs.replication': '1',
      // Closing a file waits this long whenever the data node has yet to report its block.
      'dfs.client.block.write.locateFollowingBlock.initial.delay.ms': '10',
      'dfs.client.block.write.locateFollowingBlock.retries': '12',
      // Small, so that a test's listing has several pages.
      'dfs.ls.limit': '5',
    };
    const classPath = [join(directory, 'classes'), await classPathWith(ARTIFACTS)].join(delimiter);
    return {
      program: findProgram('java', PACKAGE),
      args: [
        ...['-Xmx384m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-Dfile.encoding=UTF-8'],
        // Whoever runs the name node is its superuser.
        `-DHADOOP_USER_NAME=${USER}`,
        '--add-opens=java.base/java.lang=ALL-UNNAMED',
        ...['-cp', classPath, ownProgram('OneNodeHdfs.java')],
        ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
      ],
    };
  },

  async probe() {
    await askHdfs('PUT', '/probe', 'CREATE&overwrite=true', 'ready');
  },

  instructions: [
    `${HDFS.url}/…`,
    `WITH HDFS (${Object.entries(HDFS.properties)
      .map(([name, value]) => `"${name}" = "${value}"`)
      .join(', ')})`,
  ],
};
