import { expect, test } from 'vitest';
import { checkSettingsFor } from './check-settings';
import { readSettings } from './read-settings';

const SECRET = '--cluster-secret=0123456789abcdef';
const REDIS = '--redis-url=redis://127.0.0.1:1';
const METADATA = '--metadata-url=postgresql://127.0.0.1:1/thetis';

test.each([
  ['gateway', [], 'gateway needs --cluster-secret (THETIS_CLUSTER_SECRET) and --redis-url (THETIS_REDIS_URL)'],
  ['catalog-svc', [SECRET, REDIS], 'catalog-svc needs --metadata-url'],
  ['scan-workers', [SECRET], 'scan-workers needs --redis-url'],
  ['gateway', [SECRET, REDIS, METADATA], 'is for catalog-svc'],
  ['gateway', [SECRET, REDIS, '--role=computation'], 'is for "thetis start scan-workers"'],
  [undefined, ['--role=computation'], 'is for "thetis start scan-workers"'],
  [undefined, [SECRET], 'is for one service of a cluster'],
] as const)('%s refuses %j', (service, args, message) => {
  expect(() => checkSettingsFor(service, readSettings(args, {}))).toThrow(message);
});

test.each([
  ['load-svc', [SECRET]],
  ['scan-workers', [SECRET, '--role=computation']],
  [undefined, [METADATA, REDIS]],
] as const)('%s takes %j', (service, args) => {
  expect(() => checkSettingsFor(service, readSettings(args, {}))).not.toThrow();
});
