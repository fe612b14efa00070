import type { Split } from '@thetis/connector-api';
import { columnNames, type FileCall, type FileConnector, fileOf } from '@thetis/connector-files';
import { describeParquet, type Engine, type ParquetFile, type Spool } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import {
  type CachedObject,
  type CacheLease,
  holdColumns,
  type LeaseOptions,
  type LeaseSource,
  type Memo,
  parquetFooter,
} from '@thetis/file-cache';
import { ORC_TRANSCODING_VERSION } from '@thetis/orc';
import type { Storage, StoredFile } from '@thetis/storage';

const BYTES_A_COLUMN = 400;
/** No SQL mentions a column of such a type, so its holes are not read. */
const NOT_HELD = { kind: 'unsupported', name: 'not fetched' } as const;

type Description = Omit<ParquetFile, 'path'>;

export interface ColumnarDelivery {
  readonly parquet: string;
  /** Of a file that is held only in part. */
  readonly described?: ParquetFile;
}

interface Access {
  readonly storage: Storage;
  readonly spool: Spool;
  readonly signal: AbortSignal;
}

/** A local file gains nothing from a copy that stays. */
const isKept = ({ storage, bypassesCache }: FileCall): boolean => storage.kind !== 'local' && !bypassesCache;

/** A call's files were listed a moment ago, so there is no description to renew. */
function asSourceFault(error: unknown): never {
  throw hasCode(error, 'table-changed') ? new ThetisError('source-failed', error.message) : error;
}

/** Brings the Parquet and ORC of the file functions to the engine, through the file cache. */
export class ColumnarFiles {
  private readonly description: Memo<Description>;
  private readonly leases = new WeakMap<Spool, LeaseOptions & { readonly lease: CacheLease }>();

  constructor(
    engine: Engine,
    private readonly cache: LeaseSource,
  ) {
    this.description = {
      async make(object, signal) {
        const path = await object.hold([(await parquetFooter(object)).range]);
        return describeParquet(engine, path, `'${object.location}'`, signal);
      },
      weigh: ({ columns, schema }) => BYTES_A_COLUMN * (columns.length + 1) + schema.length,
    };
  }

  describe(call: FileCall, file: StoredFile, access: Access): Promise<Description> {
    return this.open(file, isKept(call), access).remember(this.description).catch(asSourceFault);
  }

  /** A local Parquet file with the columns that the split's request names. It lasts as long as the spool's files. */
  deliver(connector: FileConnector, split: Split, spool: Spool, signal: AbortSignal): Promise<ColumnarDelivery> {
    const { call } = connector.table;
    const { columns, pushed } = split.request;
    const names = columns.map(({ name }) => name);
    const open = (keeps: boolean): CachedObject =>
      this.open(fileOf(split), keeps, { storage: connector.storage, spool, signal });
    if (call.format.kind === 'parquet') return this.deliverParquet(open(isKept(call)), names).catch(asSourceFault);
    // Under a limit only the first stripes are decoded.
    const name = JSON.stringify(['orc file', ORC_TRANSCODING_VERSION, names.toSorted(), call.format, pushed.limit]);
    return open(isKept(call) && pushed.limit === undefined)
      .derive(name, () => connector.read(split, signal))
      .then((parquet) => ({ parquet }), asSourceFault);
  }

  private async deliverParquet(object: CachedObject, names: readonly string[]): Promise<ColumnarDelivery> {
    const description = await object.remember(this.description);
    const footer = await parquetFooter(object);
    // The names are the engine's, which tells apart those that a file repeats.
    const own = columnNames(description.columns.map(({ name }) => name));
    const columns = own.flatMap((name, index) => (names.includes(name) ? index : []));
    const nodes = columns.flatMap((index) => footer.columns[index] ?? []);
    const path = await holdColumns(object, footer, nodes);
    const readable = description.columns.map((column, index) =>
      columns.includes(index) ? column : { name: column.name, type: NOT_HELD },
    );
    return { parquet: path, described: { ...description, columns: readable, path, held: { columns } } };
  }

  private open({ location, size, version }: StoredFile, enabled: boolean, access: Access): CachedObject {
    return this.leaseFor(access, enabled).open(access.storage, { location, size, version: { stored: version } });
  }

  /** The files of a scan share one. */
  private leaseFor({ spool, signal }: Access, enabled: boolean): CacheLease {
    const last = this.leases.get(spool);
    if (last?.signal === signal && last.enabled === enabled) return last.lease;
    const lease = this.cache.lease({ signal, enabled });
    this.leases.set(spool, { lease, signal, enabled });
    spool.onRemove(() => {
      this.leases.delete(spool);
      return lease.release();
    });
    return lease;
  }
}
