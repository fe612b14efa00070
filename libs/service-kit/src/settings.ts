import { isIP } from 'node:net';
import { delimiter, isAbsolute, resolve } from 'node:path';
import { z } from 'zod';

export interface Setting<Value> {
  /** The flag without its dashes. The variable is the same in capitals, after `THETIS_`. */
  readonly flag: string;
  readonly placeholder: string;
  readonly schema: z.ZodType<Value, string>;
  /** Completes "must be …". */
  readonly expected: string;
  /** As a user would type it. Without one, the setting may be undefined. */
  readonly default?: string;
  readonly help: string;
  /** A secret's value is never repeated in a message. */
  readonly secret?: true;
}

type Kind<Value> = Pick<Setting<Value>, 'placeholder' | 'schema' | 'expected'>;

function wholeNumber(placeholder: string, least: number, most: number): Kind<number> {
  const schema = z.string().regex(/^\d+$/).transform(Number).pipe(z.number().min(least).max(most));
  return { placeholder, schema, expected: `a whole number from ${least} to ${most}` };
}

const SIZE_PATTERN = /^(\d+(?:\.\d+)?) ?([KMGT])(?:i?B)?$/i;

function bytesOf(size: string): number {
  const [, amount, unit = ''] = SIZE_PATTERN.exec(size) ?? [];
  return Math.floor(Number(amount) * 1024 ** ('KMGT'.indexOf(unit.toUpperCase()) + 1));
}

function size(least: string): Kind<number> {
  const schema = z
    .string()
    .regex(SIZE_PATTERN)
    .transform(bytesOf)
    .pipe(z.int().min(bytesOf(least)));
  return { placeholder: 'SIZE', schema, expected: `a size such as 512MB or 4GB, and at least ${least}` };
}

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
const port = wholeNumber('PORT', 0, 65535);
const host: Kind<string> = {
  placeholder: 'ADDRESS',
  schema: z.union([z.string().refine((text) => isIP(text) !== 0), z.hostname()]),
  expected: 'an IP address or a host name',
};

const folder: Kind<string> = {
  placeholder: 'DIR',
  schema: z
    .string()
    .min(1)
    .transform((path) => resolve(path)),
  expected: 'a path',
};

function addressOf(text: string): { host: string; port: number } {
  const colon = text.lastIndexOf(':');
  return { host: text.slice(0, colon).replace(/^\[|\]$/g, ''), port: Number(text.slice(colon + 1)) };
}

/** Every setting. Flags, variables, validation and `--help` all come from this table. */
export const SETTING_TABLE = {
  dataDir: {
    flag: 'data-dir',
    ...folder,
    default: './data',
    help: 'Where tables and metadata are kept; created if missing',
  },
  host: {
    flag: 'host',
    ...host,
    default: '127.0.0.1',
    help: 'The address to listen on',
  },
  mysqlPort: { flag: 'mysql-port', ...port, default: '9030', help: 'The MySQL protocol port; 0 picks a free one' },
  httpPort: { flag: 'http-port', ...port, default: '8030', help: 'The HTTP port; 0 picks a free one' },
  logLevel: {
    flag: 'log-level',
    placeholder: 'LEVEL',
    schema: z.string().toLowerCase().pipe(z.enum(LOG_LEVELS)),
    expected: `one of ${LOG_LEVELS.join(', ')}`,
    default: 'info',
    help: `One of ${LOG_LEVELS.join(', ')}`,
  },
  drainTimeoutSeconds: {
    flag: 'drain-timeout',
    ...wholeNumber('SECONDS', 0, 86_400),
    default: '30',
    help: 'How long running statements and loads may go on after SIGTERM',
  },
  memoryLimitBytes: {
    flag: 'memory-limit',
    ...size('64MB'),
    help: "The engine's memory, beyond which it spills to disk; by default 80% of the machine's",
  },
  spoolQuotaBytes: {
    flag: 'spool-quota',
    ...size('1KB'),
    default: '50GB',
    help: 'Disk space for rows on their way in from sources and loads',
  },
  fileCacheSizeBytes: {
    flag: 'file-cache-size',
    ...size('1KB'),
    default: '20GB',
    help: "Disk space for a worker's copies of remote files",
  },
  fileCacheDir: {
    flag: 'file-cache-dir',
    ...folder,
    help: 'Where a worker keeps those copies; by default in the data directory',
  },
  fileRoots: {
    flag: 'file-roots',
    placeholder: 'DIRS',
    schema: z.string().refine((roots) => roots.split(delimiter).every((root) => isAbsolute(root))),
    expected: `absolute paths with '${delimiter}' between them`,
    help: 'The folders whose files SQL may read and write; by default none',
  },
  recycleBinExpirySeconds: {
    flag: 'recycle-bin-expiry',
    ...wholeNumber('SECONDS', 0, 31_536_000),
    default: '86400',
    help: 'How long dropped databases, tables and partitions can be recovered',
  },
  maintenanceIntervalSeconds: {
    flag: 'maintenance-interval',
    ...wholeNumber('SECONDS', 1, 86_400),
    default: '600',
    help: 'How often dynamic partitions and the recycle bin are brought up to date',
  },
  maxConnections: {
    flag: 'max-connections',
    ...wholeNumber('COUNT', 1, 100_000),
    default: '1024',
    help: 'MySQL connections at one time',
  },
  secretKey: {
    flag: 'secret-key',
    placeholder: 'TEXT',
    schema: z.string().min(16),
    expected: 'at least 16 characters long',
    secret: true,
    help: 'Encrypts catalog properties; by default a key is generated in the data directory',
  },
  clusterSecret: {
    flag: 'cluster-secret',
    placeholder: 'TEXT',
    schema: z.string().min(16),
    expected: 'at least 16 characters long',
    secret: true,
    help: 'As services: authenticates the calls between them; the same on each',
  },
  catalogAddress: {
    flag: 'catalog-address',
    placeholder: 'HOST:PORT',
    schema: z
      .string()
      .regex(/^(\[[\da-f:.]+\]|[\w.-]+):\d+$/i)
      .transform(addressOf)
      .pipe(z.object({ host: z.string(), port: z.number().min(1).max(65535) })),
    expected: 'a host and a port, such as catalog:9020',
    default: '127.0.0.1:9020',
    help: 'As services: the host and --rpc-port of catalog-svc',
  },
  rpcPort: { flag: 'rpc-port', ...port, default: '9020', help: 'As services: the port for calls from the others' },
  advertiseHost: {
    flag: 'advertise-host',
    ...host,
    help: "As services: where the others reach this one; by default --host, or this machine's address if that is 0.0.0.0",
  },
  role: {
    flag: 'role',
    placeholder: 'ROLE',
    schema: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['mix', 'computation'])),
    expected: 'mix or computation',
    default: 'mix',
    help: 'For scan-workers: the one mix worker holds the internal tables, and the others are computation',
  },
  metadataUrl: {
    flag: 'metadata-url',
    placeholder: 'URL',
    schema: z.url({ protocol: /^postgres(ql)?$/ }),
    expected: 'a URL such as postgresql://user:password@host:5432/thetis',
    secret: true,
    help: 'The PostgreSQL database that holds the metadata; by default a file in the data directory',
  },
  redisUrl: {
    flag: 'redis-url',
    placeholder: 'URL',
    schema: z.url({ protocol: /^rediss?$/ }),
    expected: 'a URL such as redis://:password@host:6379',
    secret: true,
    help: 'The Redis that wakes the handlers of jobs; by default they are woken in the process',
  },
} as const satisfies Record<string, Setting<unknown>>;

type Table = typeof SETTING_TABLE;

export type Settings = {
  readonly [Name in keyof Table]:
    z.output<Table[Name]['schema']> | (Table[Name] extends { default: string } ? never : undefined);
};
