import type { ServiceName } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { variableOf } from './read-settings';
import { SETTING_TABLE, type Settings } from './settings';

function spelled(name: keyof Settings): string {
  const setting = SETTING_TABLE[name];
  return `--${setting.flag} (${variableOf(setting)})`;
}

function neededBy(service: ServiceName, { role }: Settings): (keyof Settings)[] {
  const runsJobs = service !== 'load-svc' && role === 'mix';
  return [
    'clusterSecret',
    ...(service === 'catalog-svc' ? (['metadataUrl'] as const) : []),
    ...(runsJobs ? (['redisUrl'] as const) : []),
  ];
}

function faultOf(service: ServiceName | undefined, settings: Settings): string | undefined {
  if (settings.role !== 'mix' && service !== 'scan-workers') {
    return `${spelled('role')} is for "thetis start scan-workers"`;
  }
  if (service === undefined) {
    if (settings.clusterSecret === undefined) return undefined;
    return `${spelled('clusterSecret')} is for one service of a cluster: name it, as in "thetis start gateway"`;
  }
  if (settings.metadataUrl !== undefined && service !== 'catalog-svc') {
    return `${spelled('metadataUrl')} is for catalog-svc, which alone talks to the metadata database`;
  }
  const missing = neededBy(service, settings).filter((name) => settings[name] === undefined);
  return missing.length > 0 ? `${service} needs ${missing.map(spelled).join(' and ')}` : undefined;
}

/** Refuses settings that one service, or without one the embedded mode, lacks or would be wrong to ignore. */
export function checkSettingsFor(service: ServiceName | undefined, settings: Settings): void {
  const fault = faultOf(service, settings);
  if (fault !== undefined) throw new ThetisError('startup', fault);
}
