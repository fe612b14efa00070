import { borrowServers, lakePython, METASTORE } from '@thetis/testbed';

export async function setup() {
  const python = lakePython();
  // Reported by the `await` below, once the servers are in hand to give back.
  python.catch(() => undefined);
  const giveBack = await borrowServers(['hdfs', 's3'], ['glue', METASTORE.server, 'iceberg-rest', 'spark']);
  await python.catch(async (error: unknown) => {
    await giveBack();
    throw error;
  });
  return giveBack;
}
