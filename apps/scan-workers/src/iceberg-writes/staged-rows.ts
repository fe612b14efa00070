import { randomUUID } from 'node:crypto';
import { type Engine, MEMORY_DATABASE } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import type { Datum } from '@thetis/iceberg';
import { datumOfText, writeDatumText } from './datum-sql';
import type { TableLayout } from './table-layout';

const MOST_PARTITIONS = 100_000;

/** Neighbouring rows of one partition. */
export interface RowRange {
  /** A value for each of the layout's derivations. */
  readonly partition: readonly (Datum | null)[];
  readonly start: number;
  readonly count: number;
}

/**
 * A write's rows in a table of the engine's, which spills, sorted by partition. The query thus runs once, every value
 * is checked before anything is uploaded, and each file is cut from a range of rows, however many partitions there are.
 */
export class StagedRows {
  private readonly name = `${MEMORY_DATABASE}."iceberg_${randomUUID()}"`;

  constructor(
    private readonly engine: Engine,
    private readonly layout: TableLayout,
  ) {}

  /** Resolves to a range for each partition. With `isOrdered`, the rows keep their order within it. */
  async fill(rows: string, isOrdered: boolean, signal: AbortSignal): Promise<RowRange[]> {
    const { layout, name } = this;
    const { derivations } = layout;
    const keys = derivations.map((_, index) => `p${index}`);
    const values = derivations.map(
      (each, index) => `${writeDatumText(layout.writePartitionValue(each), each.result)} AS p${index}`,
    );
    const order = [...keys, ...layout.writeSortKeys()];
    const orderBy =
      order.length === 0 ? '' : `ORDER BY ${order.join(', ')}${isOrdered ? ', row_number() OVER ()' : ''}`;
    const create = `CREATE TABLE ${name} AS SELECT ${['*', ...values].join(', ')} FROM ${rows} AS stored ${orderBy}`;
    await this.engine.transaction((session) => session.run(create), signal);

    const groups = `SELECT ${['min(rowid)', 'max(rowid)', 'count(*)', ...keys].join(', ')} FROM ${name}
      GROUP BY ALL HAVING count(*) > 0 ORDER BY 1 LIMIT ${MOST_PARTITIONS + 1}`;
    const found = await this.engine.transaction((session) => session.rows(groups), signal);
    if (found.length > MOST_PARTITIONS)
      throw new ThetisError('limit-exceeded', `A statement may write at most ${MOST_PARTITIONS} partitions`);
    return found.map(([first, last, count, ...texts]) => {
      if (Number(last) - Number(first) + 1 !== Number(count)) throw new Error("A partition's staged rows are apart");
      const partition = derivations.map(({ result }, index) => datumOfText(texts[index] ?? '', result));
      return { partition, start: Number(first), count: Number(count) };
    });
  }

  /** What follows FROM. The rows are called `staged`. */
  within({ start, count }: Pick<RowRange, 'start' | 'count'>): string {
    return `${this.name} AS staged WHERE staged.rowid >= ${start} AND staged.rowid < ${start + count}`;
  }

  async drop(): Promise<void> {
    const never = new AbortController().signal;
    await this.engine.transaction((session) => session.run(`DROP TABLE IF EXISTS ${this.name}`), never);
  }
}
