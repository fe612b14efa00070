import { ICEBERG_WRITE_SERVICE, type IcebergReceipt, type IcebergWriteService, type Plan } from '@thetis/contracts';
import { isExternal, scansIn } from '@thetis/query-tree';
import { takesWork } from '@thetis/service-kit';
import { INTERNAL } from '@thetis/types';
import type { StatementContext } from '../context';
import { DONE, type Result } from '../result';

/** The catalog's `type` property. */
export async function typeOfCatalog(name: string, { catalogs, call }: StatementContext): Promise<string> {
  return name === INTERNAL ? INTERNAL : (await catalogs.getCatalog({ name }, call)).type;
}

/** Any live worker; or the mix worker, which gets the calls that choose none, if the plan reads an internal table. */
export function icebergWriter({ cluster, icebergWrites }: StatementContext, plan?: Plan): IcebergWriteService {
  const workers = !plan || scansIn(plan.query).every(isExternal) ? cluster.nodes().filter(takesWork) : [];
  const node = workers[Math.floor(Math.random() * workers.length)];
  return node ? cluster.client(ICEBERG_WRITE_SERVICE, node) : icebergWrites;
}

export function committed({ rows, snapshotId }: IcebergReceipt): Result {
  if (snapshotId === undefined) return DONE;
  return { kind: 'ok', affectedRows: rows, info: `{'status':'VISIBLE', 'snapshotId':'${snapshotId}'}` };
}
