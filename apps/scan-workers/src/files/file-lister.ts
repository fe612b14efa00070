import { type FileCall, type FileListing, listFiles } from '@thetis/connector-files';
import { describeParquet, type Engine, type SpoolDirectory } from '@thetis/engine';
import type { StorageSettings } from '@thetis/storage';
import type { ColumnarFiles } from './columnar-files';

/** Finds the files of a table function, as this worker sees them. */
export class FileLister {
  constructor(
    private readonly engine: Engine,
    private readonly spools: SpoolDirectory,
    private readonly settings: StorageSettings,
    private readonly columnar: ColumnarFiles,
  ) {}

  async list(call: FileCall, signal: AbortSignal): Promise<FileListing> {
    const spool = this.spools.create();
    try {
      return await listFiles(
        call,
        this.settings,
        {
          ofFile: ({ storage, file }) => this.columnar.describe(call, file, { storage, spool, signal }),
          ofBytes: async (bytes, name) => describeParquet(this.engine, await spool.receive(bytes), name, signal),
        },
        signal,
      );
    } finally {
      await spool.remove();
    }
  }
}
