import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ownFolder } from '@thetis/testbed';
import { readServices } from './compose-file';
import { LocalContainer } from './local-container';
import { CHECKOUT, place } from './placement';
import { Topology } from './topology';
import { variablesFrom } from './variables';

const interrupted = new Promise<void>((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
});

async function run(): Promise<void> {
  const { values } = parseArgs({ options: { profile: { type: 'string', multiple: true, default: [] } } });
  const directory = ownFolder('CLUSTER_DIR', 'thetis-cluster');
  const variables = variablesFrom(join(CHECKOUT, '.env'), join(directory, 'secrets.env'));
  const services = readServices(readFileSync(join(CHECKOUT, 'docker-compose.yml'), 'utf8'), variables, values.profile);
  const placed = await place(services, directory);
  const topology = new Topology(placed.map((container) => new LocalContainer(container, directory)));

  console.log(`Starting docker-compose.yml as local processes. Volumes, logs and secrets are in ${directory}`);
  try {
    const serving = topology.up().then(() => {
      const port = placed.find(({ service }) => service.name === 'gateway')?.environment.THETIS_MYSQL_PORT ?? '';
      console.log(`The cluster is ready: mysql -h 127.0.0.1 -P ${port} -u root\nCtrl-C stops it, and keeps its data.`);
      return interrupted;
    });
    await Promise.race([serving, interrupted]);
  } finally {
    console.log('Stopping…');
    await topology.down();
  }
}

try {
  await run();
  process.exit(0);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
