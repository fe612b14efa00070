import { isDeepStrictEqual } from 'node:util';
import type { ScanRequest } from '@thetis/connector-api';
import type { CallContext, ScanMeasures } from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import { type Deletes, isLakeSplit } from '@thetis/lake';
import type { Sources } from './sources';

const identityOf = (deletes: Deletes): string =>
  deletes.kind === 'vector' ? JSON.stringify(deletes.bytes) : deletes.location;

/** Plans a scan of a lake as a query would, and opens none of its files. */
export class ScanMeasurer {
  constructor(private readonly sources: Sources) {}

  async measure(request: ScanRequest, context: CallContext): Promise<ScanMeasures> {
    const lease = await this.sources.lease(request.table, context);
    try {
      const { splits, partitions, release } = await lease.connector.splits(request, 1, context.signal);
      release?.();
      const files = splits.filter(isLakeSplit).map(({ file }) => file);
      const deletes = new Set<string>();
      for (const file of files) for (const each of file.deletes) deletes.add(identityOf(each));
      return {
        partitions,
        files: files.length,
        bytes: files.reduce((sum, { size }) => sum + size, 0),
        deletes: deletes.size,
      };
    } catch (error) {
      if (!hasCode(error, 'table-changed')) throw error;
      const { native } = await this.sources.describeAgain(request.table, context);
      throw isDeepStrictEqual(native, request.table.native) ? new ThetisError('source-failed', error.message) : error;
    } finally {
      lease.release();
    }
  }
}
