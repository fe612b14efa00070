import { FILE_CACHE_SERVICE } from '@thetis/contracts';
import { unsupported } from '@thetis/errors';
import { isWorker } from '../../nodes/peers';
import { MULTI_LOAD } from '../dialects';
import type { Route } from '../route';

/** Doris has it on each backend's port. Here a gateway takes it for all the workers, and always waits. */
export const FILE_CACHE_ROUTE: Route = {
  methods: ['GET', 'POST'],
  paths: ['/api/file_cache'],
  dialect: MULTI_LOAD,
  async serve({ upload, cluster, call }) {
    const { op = '', value } = upload.parameters;
    if (op !== 'clear') throw unsupported(`The operation '${op.slice(0, 100)}' on the file cache`);
    if (value !== undefined) throw unsupported('Clearing one file from the file cache');
    const workers = (await cluster.refresh(call.signal)).filter((node) => isWorker(node) && node.alive);
    await Promise.all(workers.map((node) => cluster.client(FILE_CACHE_SERVICE, node).clearCache({}, call)));
    return MULTI_LOAD.success({ backends: workers.map(({ id }) => id) });
  },
};
