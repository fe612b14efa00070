import { FILE_CACHE_SERVICE } from '@thetis/contracts';
import type { CacheStatistics } from '@thetis/file-cache';
import { answersOrWarn, askEach, isWorker, readDirectory } from '../../nodes/peers';
import { heading, shownAs } from './system-table';

const COLUMNS = 'BE_ID:bigint BE_IP CACHE_PATH METRIC_NAME METRIC_VALUE:double';

/** Doris documents the ratios and the queue. */
const METRICS = {
  hits_ratio: 'hitRatio',
  hits_ratio_1h: 'hitRatioOfHour',
  hits_ratio_5m: 'hitRatioOfFiveMinutes',
  normal_queue_curr_elements: 'files',
  normal_queue_curr_size: 'usedBytes',
  normal_queue_max_elements: 'mostFiles',
  normal_queue_max_size: 'limitBytes',
  bytes_from_cache: 'hitBytes',
  bytes_from_remote: 'fetchedBytes',
  bytes_to_temporary_files: 'temporaryBytes',
  remote_requests: 'requests',
  total_hit_counts: 'hits',
  total_read_counts: 'reads',
  total_removed_counts: 'evictions',
} satisfies Record<string, keyof CacheStatistics>;

export const FILE_CACHE_STATISTICS = shownAs(COLUMNS, async (context) => {
  const { nodes } = await readDirectory(context);
  const asked = await askEach(nodes.filter(isWorker), context, (node, call) =>
    context.cluster.client(FILE_CACHE_SERVICE, node).getStatistics({}, call),
  );
  const rows = answersOrWarn(asked, context).flatMap(({ node, reply }) =>
    Object.entries(METRICS).map(([name, key]) => [String(node.id), node.host, reply.folder, name, String(reply[key])]),
  );
  return { columns: heading(COLUMNS), rows };
});
