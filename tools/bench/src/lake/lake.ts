import { discardServers, newTemporaryDirectory } from '@thetis/launcher';
import { borrowServers } from '@thetis/testbed';
import { prepareTpch } from '@thetis/tpch';
import type { Benchmark } from '../benchmark';
import { partFlags } from '../flags';
import { benchIcebergTpch } from './iceberg-tpch';
import { benchOrcScan } from './orc-scan';
import { benchPartitions } from './partitions';
import { withWarehouse } from './warehouse';

const FLAGS = partFlags(['tpch', 'partitions', 'orc'], 5, [1, 1]);

export const lake: Benchmark = {
  flags: FLAGS.usage,

  async run(args) {
    const { parts, rounds } = FLAGS.read(args);
    const queries = await prepareTpch();
    const local = newTemporaryDirectory();
    const giveBack = await borrowServers(parts.includes('partitions') ? ['s3-fast', 'metastore'] : ['s3-fast']);
    try {
      await withWarehouse(async (warehouse) => {
        if (parts.includes('tpch')) await benchIcebergTpch(warehouse, local, queries, rounds);
        if (parts.includes('partitions')) await benchPartitions(warehouse, local, rounds);
      });
      if (parts.includes('orc')) await benchOrcScan(local, rounds);
    } finally {
      await discardServers();
      await giveBack();
    }
  },
};
