import { unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { invalidLocation, type Location, parseLocation } from '../location';
import { invalidProperty, originOf, valueOf, type Vocabulary } from '../properties';

export const HDFS_VOCABULARY = {
  settings: {
    defaultFs: ['fs.defaultfs'],
    user: ['hadoop.username', 'username', 'hdfs_user'],
    // Simple authentication has no use for one, in Doris either.
    password: ['password'],
    authentication: ['hadoop.security.authentication', 'hdfs.authentication.type'],
    httpAddress: ['dfs.namenode.http-address', 'dfs.namenode.https-address'],
    nameServices: ['dfs.nameservices'],
    replication: ['dfs.replication'],
  },
  others:
    /^(dfs\.(ha\.namenodes\.|namenode\.(https?|rpc)-address|client\.|domain\.socket\.path$|blocksize$)|ipc\.client\.|fs\.hdfs\.(support|impl\.disable\.cache)$)/,
  refused: [
    [/kerberos/, 'Kerberos'],
    [/^hadoop\.config\.resources$/, "Reading Hadoop's configuration files"],
  ],
} as const satisfies Vocabulary;

export interface HdfsAccess {
  /** The origins of the name nodes' HTTP servers. One of them is active. */
  readonly nameNodes: readonly string[];
  readonly user: string;
  readonly replication?: string;
}

export interface HdfsPlace {
  readonly kind: 'hdfs';
  readonly base: string;
  readonly path: string;
  readonly access: HdfsAccess;
}

const { settings } = HDFS_VOCABULARY;

export function checkHdfsValues(properties: Properties): void {
  const authentication = valueOf(properties, settings.authentication)?.toLowerCase() ?? 'simple';
  if (authentication === 'kerberos') throw unsupported('Kerberos');
  if (authentication !== 'simple') throw invalidProperty(settings.authentication[0], 'must be simple');
  const replication = valueOf(properties, settings.replication);
  if (!/^[1-9]\d{0,2}$/.test(replication ?? '1')) throw invalidProperty('dfs.replication', 'must be from 1 to 999');
}

export function hdfsPlace(text: string, location: Location, properties: Properties): HdfsPlace {
  const names = location.path.split('/');
  if (names[0] !== '' || names.includes('.') || names.includes('..')) {
    throw invalidLocation(text, "must have a whole path, with no '.' or '..' in it");
  }
  const defaultFs = valueOf(properties, settings.defaultFs);
  const system = location.authority === '' && defaultFs !== undefined ? parseLocation(defaultFs) : location;
  return {
    kind: 'hdfs',
    base: `${text.slice(0, text.length - location.path.length)}/`,
    path: location.path.replace(/\/+/g, '/').slice(1),
    access: {
      nameNodes: nameNodesOf(system, properties),
      user: valueOf(properties, settings.user) ?? 'hadoop',
      replication: valueOf(properties, settings.replication),
    },
  };
}

function nameNodesOf({ scheme, authority }: Location, properties: Properties): string[] {
  const address = (suffix: string): string | undefined => {
    for (const protocol of ['https', 'http'] as const) {
      const name = `dfs.namenode.${protocol}-address${suffix}`;
      const value = valueOf(properties, [name.toLowerCase()]);
      if (value !== undefined) return originOf(name, value, protocol);
    }
    return undefined;
  };
  const required = (suffix: string): string => {
    const origin = address(suffix);
    if (origin !== undefined) return origin;
    const advice = "is missing: HDFS is reached over WebHDFS, at the name node's HTTP address, such as namenode:9870";
    throw invalidProperty(`dfs.namenode.http-address${suffix}`, advice);
  };
  const services = listed(properties, 'dfs.nameservices');
  const service = authority || (services[0] ?? '');
  const members = listed(properties, `dfs.ha.namenodes.${service}`);
  if (members.length > 0) return members.map((member) => required(`.${service}.${member}`));
  if (scheme.endsWith('webhdfs')) return [originOf('fs.defaultFS', authority, scheme === 'webhdfs' ? 'http' : 'https')];
  // Doris's own examples give one name node's address in the location, beside the properties of its service.
  for (const name of services) {
    const nodes = listed(properties, `dfs.ha.namenodes.${name}`).map((member) => `.${name}.${member}`);
    const isIt = (node: string): boolean => listed(properties, `dfs.namenode.rpc-address${node}`).includes(authority);
    if (nodes.some(isIt)) return nodes.map(required);
  }
  return [address(`.${service}`) ?? required('')];
}

function listed(properties: Properties, name: string): string[] {
  return (valueOf(properties, [name.toLowerCase()]) ?? '').split(',').flatMap((item) => item.trim() || []);
}
