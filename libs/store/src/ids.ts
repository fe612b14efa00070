import type { Engine } from '@thetis/engine';

const BLOCK = 1000;

/** Ids for databases, tables and transactions. They are reserved on disk a block at a time, so they grow across restarts. */
export class Ids {
  private last = 0;
  private reserved = 0;
  private reserving: Promise<void> | undefined;

  constructor(private readonly engine: Engine) {}

  async next(): Promise<number> {
    while (this.last === this.reserved) {
      await (this.reserving ??= this.reserve().finally(() => (this.reserving = undefined)));
    }
    return ++this.last;
  }

  private async reserve(): Promise<void> {
    // Others wait for this too, so no one caller may cancel it.
    const { signal } = new AbortController();
    const sql = `UPDATE store_state SET last_reserved_id = last_reserved_id + ${BLOCK}; SELECT last_reserved_id FROM store_state`;
    const [[reserved] = []] = await this.engine.transaction((session) => session.rows(sql), signal);
    this.reserved = Number(reserved);
    this.last = this.reserved - BLOCK;
  }
}
