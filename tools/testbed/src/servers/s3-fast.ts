import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { cached, runToFill } from '../cache';
import { HOST, type Server, testbedPort } from '../server';
import { probeS3, S3 } from './s3';

const VERSION = '0.14.1';
const PORT = testbedPort(29002);
const ENDPOINT = `http://${HOST}:${PORT}`;

/** `s3Client(FAST_S3.endpoint)` reaches it. Upload through that: a file copied into its folder reads slowly. */
export const FAST_S3 = { endpoint: ENDPOINT, properties: { ...S3.properties, 's3.endpoint': ENDPOINT } } as const;

/** It needs Rust. */
function build(): Promise<string> {
  const install = ['install', '--quiet', '--jobs=1', '--locked', '--features=binary', '--root=.', `s3s-fs@${VERSION}`];
  return cached(`s3s-fs-${VERSION}`, (folder) => runToFill(folder, 'nice', ['-n', '19', 'cargo', ...install]));
}

/** For benchmarks, since Moto is slow on large objects. It keeps its objects on disk. */
export const s3Fast: Server = {
  port: PORT,
  debianPackage: 'cargo',
  onlyByName: true,
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),

  async prepare({ directory }) {
    const objects = join(directory, 'objects');
    mkdirSync(objects, { recursive: true });
    const { 's3.access_key': accessKey, 's3.secret_key': secretKey } = S3.properties;
    return {
      program: join(await build(), 'bin', 's3s-fs'),
      args: ['--host', HOST, '--port', String(PORT), '--access-key', accessKey, '--secret-key', secretKey, objects],
    };
  },

  probe: () => probeS3(ENDPOINT),
  instructions: [`as s3, with "s3.endpoint" = "${ENDPOINT}"`],
};
