import type { NodeReport } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { MetadataDatabase, NodeColumns } from '../metadata/schema';

const LAST_CONNECTION_ID = 2 ** 31 - 1;

export interface NodeRecord {
  readonly id: number;
  /** A dropped node is remembered, so that it stays out. */
  readonly standing: NodeColumns['standing'];
  readonly report: NodeReport;
  /** Empty while it is alive. */
  readonly problem: string;
  readonly lastHeartbeatAt: number;
}

/** What the registry keeps across its own restarts. */
export class NodeRecords {
  constructor(private readonly database: MetadataDatabase) {}

  async installation(): Promise<number> {
    return (await this.database.selectFrom('registry').select('installation').executeTakeFirstOrThrow()).installation;
  }

  async list(): Promise<NodeRecord[]> {
    const rows = await this.database.selectFrom('nodes').selectAll().orderBy('id').execute();
    return rows.map(({ id, standing, report, problem, last_heartbeat_at: lastHeartbeatAt }) => {
      return { id, standing, report: JSON.parse(report) as NodeReport, problem, lastHeartbeatAt };
    });
  }

  async nextId(): Promise<number> {
    const { id } = await this.database
      .updateTable('registry')
      .set((row) => ({ last_node_id: row('last_node_id', '+', 1) }))
      .returning('last_node_id as id')
      .executeTakeFirstOrThrow();
    return id;
  }

  async save(records: readonly NodeRecord[]): Promise<void> {
    if (records.length === 0) return;
    const rows = records.map(({ id, standing, report, problem, lastHeartbeatAt }) => {
      return {
        id,
        key: report.key,
        standing,
        report: JSON.stringify(report),
        problem,
        last_heartbeat_at: lastHeartbeatAt,
      };
    });
    await this.database
      .insertInto('nodes')
      .values(rows)
      .onConflict((conflict) =>
        conflict.column('id').doUpdateSet((row) => ({
          key: row.ref('excluded.key'),
          standing: row.ref('excluded.standing'),
          report: row.ref('excluded.report'),
          problem: row.ref('excluded.problem'),
          last_heartbeat_at: row.ref('excluded.last_heartbeat_at'),
        })),
      )
      .execute();
  }

  async delete(ids: readonly number[]): Promise<void> {
    await this.database.deleteFrom('nodes').where('id', 'in', ids).execute();
  }

  async reserveConnectionIds(count: number): Promise<number> {
    if (!Number.isInteger(count) || count < 1 || count > LAST_CONNECTION_ID) {
      throw new ThetisError('invalid-argument', `Cannot reserve ${count} connection ids`);
    }
    const { last } = await this.database
      .updateTable('registry')
      .set((row) => ({
        last_connection_id: row
          .case()
          .when('last_connection_id', '>', LAST_CONNECTION_ID - count)
          .then(count)
          .else(row('last_connection_id', '+', count))
          .end(),
      }))
      .returning('last_connection_id as last')
      .executeTakeFirstOrThrow();
    return last - count + 1;
  }
}
