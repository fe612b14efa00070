import { Slots } from '@thetis/errors';
import { LRUCache } from 'lru-cache';
import { HitRatios } from './hit-ratios';
import type { KeptFiles } from './kept-files';
import type { Memo } from './lease';

const REQUESTS_AN_ENDPOINT = 16;
const MEMORY_BYTES = 128 << 20;
const MOST_GRANTS = 500_000;
const GRANT_MS = 3_600_000;

export interface Counters {
  /** Times that a reader asked for ranges or for a derived file, and those for which nothing had to be fetched or made. */
  reads: number;
  hits: number;
  hitBytes: number;
  requests: number;
  fetchedBytes: number;
  temporaryBytes: number;
}

/** What all the leases of a cache share. */
export class Shared {
  readonly counters: Counters = { reads: 0, hits: 0, hitBytes: 0, requests: 0, fetchedBytes: 0, temporaryBytes: 0 };
  readonly ratios = new HitRatios();
  readonly memos = new LRUCache<string, object>({ maxSize: MEMORY_BYTES });
  /** The objects that some credentials have lately read from the storage. Never on disk. */
  readonly grants = new LRUCache<string, true>({ maxSize: MOST_GRANTS, sizeCalculation: () => 1, ttl: GRANT_MS });
  private readonly memoNumbers = new Map<Memo<object>, number>();
  private readonly requests = new Map<string, Slots>();

  constructor(readonly kept: KeptFiles) {}

  countRead(hitBytes: number, isHit: boolean): void {
    this.counters.reads++;
    this.counters.hits += Number(isHit);
    this.counters.hitBytes += hitBytes;
    this.ratios.count(isHit);
  }

  numberOf(memo: Memo<object>): number {
    const number = this.memoNumbers.get(memo) ?? this.memoNumbers.size;
    this.memoNumbers.set(memo, number);
    return number;
  }

  /** Each has its own, so that one that hangs holds up no other. */
  requestsTo(endpoint: string): Slots {
    const slots = this.requests.get(endpoint) ?? new Slots(REQUESTS_AN_ENDPOINT);
    this.requests.set(endpoint, slots);
    return slots;
  }
}
