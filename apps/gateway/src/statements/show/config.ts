import {
  type CallContext,
  GATEWAY_SERVICE,
  type NodeInfo,
  type SettingInfo,
  SETTINGS_SERVICE,
} from '@thetis/contracts';
import type { Cluster } from '@thetis/service-kit';
import { DORIS_NAMES, MASTER_ONLY, TUNING_KEYS } from '../../nodes/config-keys';
import { findNode } from '../../nodes/find-node';
import { type Answers, answersOrWarn, askEach, isWorker, readDirectory } from '../../nodes/peers';
import type { StatementContext } from '../context';
import { type Fields, listingOf, text } from '../fields';
import type { Listing, Shows, Subject } from './listing';

interface Entry extends Omit<SettingInfo, 'value' | 'type'> {
  /** Absent while the node that has it is down. */
  readonly value: string | undefined;
  readonly type: string;
  readonly masterOnly?: boolean;
}

/** Every process takes every flag, but these mean nothing to a frontend, and those nothing to a backend. */
const NOT_OF_FRONTENDS = ['file_cache_dir', 'file_cache_size', 'memory_limit', 'role', 'spool_quota'];
const NOT_OF_BACKENDS = ['max_connections', 'metadata_url', 'mysql_port', 'secret_key'];

const TUNING_TYPES = { boolean: 'boolean', integer: 'long', text: 'double' };

const ENTRY_FIELDS: Fields<Entry> = {
  Key: text(({ key }) => key),
  Value: text(({ value }) => value),
  Type: text(({ type }) => type),
  IsMutable: text(({ mutable }) => String(mutable)),
};

const FRONTEND_FIELDS: Fields<Entry> = {
  ...ENTRY_FIELDS,
  MasterOnly: text(({ masterOnly = false }) => String(masterOnly)),
  Comment: text(({ help }) => help),
};

const BACKEND_FIELDS: Fields<Entry & { node: NodeInfo }> = {
  BackendId: text(({ node }) => node.id),
  Host: text(({ node }) => node.host),
  ...ENTRY_FIELDS,
};

const byKey = (a: Entry, b: Entry): number => (a.key < b.key ? -1 : 1);

/** A port that is set to 0 is shown as the one that the node got. */
async function readSettings(node: NodeInfo, cluster: Cluster, call: CallContext): Promise<SettingInfo[]> {
  const bound = new Map([
    ['http_port', node.httpPort],
    ['mysql_port', node.mysqlPort],
    ['rpc_port', node.rpcPort],
  ]);
  const settings = await cluster.client(SETTINGS_SERVICE, node).listSettings({}, call);
  return settings.map((setting) => ({ ...setting, value: String(bound.get(setting.key) ?? setting.value) }));
}

async function settingsOf(
  nodes: readonly NodeInfo[],
  context: StatementContext,
): Promise<Answers<SettingInfo[]>['answers']> {
  const asked = await askEach(nodes, context, (node, call) => readSettings(node, context.cluster, call));
  return answersOrWarn(asked, context);
}

async function showFrontendConfig(_: unknown, context: StatementContext): Promise<Listing> {
  const { cluster, call } = context;
  const { self, nodes } = await readDirectory(context);
  const own = await readSettings(self, cluster, call);
  const tuned = await cluster.client(GATEWAY_SERVICE, self).getTuning({}, call);
  const [mix] = await settingsOf(
    nodes.filter(({ role }) => role === 'mix'),
    context,
  );
  const settings = own
    .filter(({ key }) => !NOT_OF_FRONTENDS.includes(key))
    .map((setting): Entry => {
      if (!MASTER_ONLY.has(setting.key)) return setting;
      return { ...setting, masterOnly: true, value: mix?.reply.find(({ key }) => key === setting.key)?.value };
    });
  const aliases = [...DORIS_NAMES].flatMap(([alias, name]) =>
    settings.filter(({ key }) => key === name).map((entry) => ({ ...entry, key: alias, help: `The same as ${name}` })),
  );
  const tuning = [...TUNING_KEYS].map(([key, { type, default: initial, help }]) => ({
    key,
    value: tuned[key] ?? initial,
    type: TUNING_TYPES[type],
    mutable: true,
    help,
  }));
  return listingOf(FRONTEND_FIELDS, [...settings, ...aliases, ...tuning].sort(byKey));
}

async function showBackendConfig(
  { backendId }: Subject<'backend-config'>,
  context: StatementContext,
): Promise<Listing> {
  const { nodes } = await readDirectory(context);
  const backends = backendId === undefined ? nodes.filter(isWorker) : [findNode(String(backendId), 'backend', nodes)];
  const entries = (await settingsOf(backends, context)).flatMap(({ node, reply }) =>
    reply
      .filter(({ key }) => !NOT_OF_BACKENDS.includes(key))
      // ADMIN SET CONFIG changes no other setting of a worker.
      .map((setting) => ({ ...setting, node, mutable: node.role === 'mix' && MASTER_ONLY.has(setting.key) }))
      .sort(byKey),
  );
  return listingOf(BACKEND_FIELDS, entries);
}

export const CONFIG_SHOWS = {
  'frontend-config': { list: showFrontendConfig, likeIgnoresCase: true },
  'backend-config': { list: showBackendConfig, likeColumn: 'Key', likeIgnoresCase: true },
} satisfies Partial<Shows>;
