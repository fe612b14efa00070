import type { Session } from '@thetis/engine';

/** Temporary tables that hold a write's rows between its steps. Each keeps its rows' order in `rowid`. */
export interface Scratch {
  readonly session: Session;
  /** Resolves to the table's name and its number of rows. */
  readonly keep: (select: string) => Promise<{ name: string; rows: number }>;
}

/** A failure needs no clean-up, since it rolls the transaction back. */
export async function withScratch<Result>(
  session: Session,
  work: (scratch: Scratch) => Promise<Result>,
): Promise<Result> {
  const names: string[] = [];
  const result = await work({
    session,
    async keep(select) {
      const name = `scratch_${names.length}`;
      names.push(name);
      const [[rows] = []] = await session.rows(`CREATE TEMPORARY TABLE ${name} AS ${select}`);
      return { name, rows: Number(rows) };
    },
  });
  if (names.length > 0) await session.run(names.map((name) => `DROP TABLE ${name}`).join('; '));
  return result;
}
