import type { StoreService } from '@thetis/contracts';
import { Core, type StoreParts } from './core';
import { Objects } from './objects/objects';
import { readRecords } from './objects/system-tables';
import { alterations } from './operations/alterations';
import { databases } from './operations/databases';
import { maintain, type Maintenance } from './operations/maintenance';
import { measures } from './operations/measures';
import { recycleBin } from './operations/recycle-bin';
import { tables } from './operations/tables';
import { transactions } from './operations/transactions';
import { views } from './operations/views';
import { writes } from './operations/writes';

/** The internal catalog. */
export interface Store extends StoreService {
  maintain(run: Maintenance): Promise<void>;
}

export async function openStore(parts: StoreParts): Promise<Store> {
  const records = await parts.engine.transaction(readRecords, new AbortController().signal);
  const core = new Core(parts, new Objects(records));
  return {
    ...databases(core),
    ...tables(core),
    ...views(core),
    ...alterations(core),
    ...recycleBin(core),
    ...measures(core),
    ...writes(core),
    ...transactions(core),
    maintain: (run) => maintain(core, run),
  };
}
