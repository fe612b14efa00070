import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { NODE_SERVICE, type NodeService } from '@thetis/contracts';

const BLOCK_SIZE = 1000;
const RESERVE_TIMEOUT_MS = 10_000;

/** Takes ids from the registry in blocks, so that none is another gateway's, or one from before a restart. */
@Injectable()
export class ConnectionIds {
  private unused = 0;
  private end = 0;
  private reserving: Promise<void> | undefined;

  constructor(@Inject(NODE_SERVICE) private readonly nodes: Pick<NodeService, 'reserveConnectionIds'>) {}

  async next(): Promise<number> {
    while (this.unused === this.end) {
      await (this.reserving ??= this.reserve().finally(() => (this.reserving = undefined)));
    }
    return this.unused++;
  }

  private async reserve(): Promise<void> {
    const deadline = Date.now() + RESERVE_TIMEOUT_MS;
    const call = { queryId: randomUUID(), signal: new AbortController().signal, deadline };
    const { first } = await this.nodes.reserveConnectionIds({ count: BLOCK_SIZE }, call);
    this.unused = first;
    this.end = first + BLOCK_SIZE;
  }
}
