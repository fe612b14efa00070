import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { CreateBucketCommand, DeleteBucketCommand } from '@aws-sdk/client-s3';
import { FAST_S3, HOST, ICEBERG_S3_SETTINGS, s3Client } from '@thetis/testbed';

export const CATALOG = 'lake';
export const DATABASE = 'bench';

/** A hadoop catalog in a bucket of its own. Thetis reaches it through a relay, which sees what is fetched. */
export interface Warehouse {
  /** What the Python program needs to write there. */
  readonly access: { readonly folder: string; readonly s3: Readonly<Record<string, string>> };
  readonly createCatalog: string;
  /** Since the last call: the bytes that the server sent, and the Parquet files that it was asked for. */
  takeTraffic(): { readonly bytes: number; readonly files: number };
}

export function createCatalog(name: string, properties: Readonly<Record<string, string>>): string {
  const pairs = Object.entries(properties).map(([key, value]) => `'${key}' = '${value}'`);
  return `CREATE CATALOG ${name} PROPERTIES (${pairs.join(', ')})`;
}

export async function withWarehouse(work: (warehouse: Warehouse) => Promise<void>): Promise<void> {
  const s3 = await s3Client(FAST_S3.endpoint);
  const Bucket = `bench-${randomUUID()}`;
  await s3.send(new CreateBucketCommand({ Bucket }));
  let traffic = { bytes: 0, files: new Set<string>() };
  const relay = createServer({ noDelay: true }, (inner) => {
    const outer = connect({ port: Number(new URL(FAST_S3.endpoint).port), host: HOST, noDelay: true });
    inner.on('data', (chunk) => {
      const file = /^\w+ (\S+\.parquet)/.exec(chunk.toString('latin1'))?.[1];
      if (file !== undefined) traffic.files.add(file);
    });
    outer.on('data', (chunk) => (traffic.bytes += chunk.length));
    inner.on('error', () => outer.destroy()).pipe(outer);
    outer.on('error', () => inner.destroy()).pipe(inner);
  });
  await once(relay.listen(0, HOST).unref(), 'listening');
  try {
    await work({
      access: {
        folder: `s3://${Bucket}/${DATABASE}`,
        s3: { ...ICEBERG_S3_SETTINGS, 's3.endpoint': FAST_S3.endpoint, 's3.region': FAST_S3.properties['s3.region'] },
      },
      createCatalog: createCatalog(CATALOG, {
        type: 'iceberg',
        'iceberg.catalog.type': 'hadoop',
        warehouse: `s3://${Bucket}`,
        ...FAST_S3.properties,
        's3.endpoint': `http://${HOST}:${(relay.address() as AddressInfo).port}`,
      }),
      takeTraffic() {
        const { bytes, files } = traffic;
        traffic = { bytes: 0, files: new Set() };
        return { bytes, files: files.size };
      },
    });
  } finally {
    relay.close();
    // This server removes a bucket with all that is in it.
    await s3.send(new DeleteBucketCommand({ Bucket }));
    s3.destroy();
  }
}
