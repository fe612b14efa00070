import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError, untilAborted } from '@thetis/errors';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { never, testBed } from '../test/objects';

const KB = 1024;
const MB = KB * KB;
const range = (start, end) => ({ start, end });
const whole = ({ size }) => [range(0, size)];

async function using(cache, storage, object, work, options = {}) {
  const lease = cache.lease({ signal: never, ...options });
  try {
    return await work(lease.open(storage, object));
  } finally {
    await lease.release();
  }
}
const contentOf = (cache, storage, object, options?) =>
  using(cache, storage, object, async (cached) => readFileSync(await cached.hold(whole(object))), options);

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, before: (signal) => untilAborted(opened, signal) };
}

async function* upperCased(cached) {
  for await (const chunk of cached.fetch()) yield Buffer.from(Buffer.from(chunk).toString().toUpperCase());
}
const derived = async (cached) => readFileSync(await cached.derive('upper', () => upperCased(cached)), 'utf8');

describe('ranges', () => {
  it('holds whatever concurrent readers ask for, and fetches no byte twice', async () => {
    const bed = testBed();
    const bytes = randomBytes(300_001);
    const ranges = fc.array(
      fc.tuple(fc.nat(bytes.length), fc.nat(40_000)).map(([start, length]) => range(start, start + length)),
      { maxLength: 4 },
    );
    const object = await bed.put('a', bytes);
    const property = fc.asyncProperty(fc.array(ranges, { minLength: 1, maxLength: 5 }), async (readers) => {
      await bed.cache.clear();
      const read = (wanted) =>
        using(bed.cache, bed.storage, object, async (cached) => {
          const local = readFileSync(await cached.hold(wanted));
          expect(local.length).toBe(bytes.length);
          return wanted.every(({ start, end }) => local.subarray(start, end).equals(bytes.subarray(start, end)));
        });
      expect(await Promise.all(readers.map(read))).not.toContain(false);
      const fetched = bed.requests.splice(0).filter(({ end }) => end > 1);
      fetched.sort((a, b) => a.start - b.start);
      expect(fetched.filter(({ start }, index) => start < (fetched[index - 1]?.end ?? 0))).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('merges neighbours, cuts large ranges, and asks nothing when warm', async () => {
    const bed = testBed();
    const object = await bed.put('a', Buffer.alloc(11 * MB));
    const wanted = [range(0, 100), range(20 * KB, 24 * KB), range(2 * MB, 11 * MB)];
    for (let round = 0; round < 2; round++)
      await using(bed.cache, bed.storage, object, (cached) => cached.hold(wanted));
    expect(bed.requests.sort((a, b) => a.start - b.start)).toEqual([
      range(0, 24 * KB),
      range(2 * MB, 6.5 * MB),
      range(6.5 * MB, 11 * MB),
    ]);
    expect(await bed.cache.statistics()).toMatchObject({ reads: 2, hits: 1, fetchedBytes: 9 * MB + 24 * KB });
  });

  it('tells versions and endpoints apart, and says when an object has gone', async () => {
    const bed = testBed();
    const old = await bed.put('a', 'old');
    await contentOf(bed.cache, bed.storage, old);
    const fresh = await bed.put('a', 'fresh');
    expect(String(await contentOf(bed.cache, bed.storage, fresh))).toBe('fresh');
    const elsewhere = bed.storageWith({ endpoint: 'there' });
    await expect(contentOf(bed.cache, elsewhere, old)).rejects.toMatchObject({ code: 'table-changed' });
    const fixed = { ...fresh, version: { origin: 'table' } };
    expect(String(await contentOf(bed.cache, bed.storage, fixed))).toBe('fresh');
    rmSync(fresh.location);
    await expect(contentOf(bed.cache, elsewhere, fixed)).rejects.toMatchObject({ code: 'table-changed' });
  });

  it('keeps nothing when it is turned off, or when the storage tells no version', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    expect(String(await contentOf(bed.cache, bed.storage, object, { enabled: false }))).toBe('text');
    expect(await using(bed.cache, bed.storage, { ...object, version: { stored: '' } }, derived)).toBe('TEXT');
    expect([(await bed.cache.statistics()).files, readdirSync(bed.spool), bed.overflow.used]).toEqual([0, [], 0]);
  });
});

describe('readers at one time', () => {
  it.each([
    ['ranges', async (cached) => readFileSync(await cached.hold(whole(cached)), 'utf8'), 'text'],
    ['a derived file', derived, 'TEXT'],
  ])('share %s, and outlive the one that began', async (_, read, expected) => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    const first = new AbortController();
    const stuck = using(bed.cache, bed.storageWith(gate()), object, read, { signal: first.signal });
    await expect.poll(() => bed.requests.length, { interval: 2 }).toBe(1);
    const others = [1, 2, 3].map(() => using(bed.cache, bed.storage, object, read));
    await expect.poll(() => bed.requests.length, { interval: 2 }).toBe(4);
    first.abort(new Error('killed'));
    await expect(stuck).rejects.toThrow('killed');
    expect(await Promise.all(others)).toEqual([expected, expected, expected]);
    expect(bed.requests.filter(({ end }) => end > 1)).toHaveLength(2);
  });

  it('gives nothing to credentials that the storage refuses', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'secret');
    const memo = { make: (cached) => cached.read(range(0, 3)), weigh: () => 3 };
    const uses = [(cached) => cached.hold(whole(object)), derived, (cached) => cached.remember(memo)];
    const refuse = () => Promise.reject(new ThetisError('source-failed', 'Access denied'));
    const stranger = bed.storageWith({ credentials: 'theirs', before: refuse });
    for (const use of uses) {
      await using(bed.cache, bed.storage, object, use);
      await expect(using(bed.cache, stranger, object, use)).rejects.toThrow('Access denied');
    }
    bed.requests.length = 0;
    for (const use of uses) await using(bed.cache, bed.storageWith({ credentials: 'good' }), object, use);
    expect(bed.requests).toEqual([range(0, 1)]);
  });
});

describe('the size limit', () => {
  it('evicts what was used longest ago, but no file in use', async () => {
    const bed = testBed({ sizeBytes: 320 * KB });
    const [a, b, c, d] = await Promise.all([...'abcd'].map((name) => bed.put(name, randomBytes(100 * KB))));
    await using(bed.cache, bed.storage, a, async (cached) => {
      const path = await cached.hold(whole(a));
      for (const object of [b, c, b, d]) await contentOf(bed.cache, bed.storage, object);
      expect(readFileSync(path).equals(readFileSync(a.location))).toBe(true);
    });
    bed.requests.length = 0;
    for (const object of [a, b, d]) await contentOf(bed.cache, bed.storage, object);
    expect(bed.requests).toEqual([]);
    await bed.cache.close();
    expect(bed.diskBytes()).toBeLessThanOrEqual(320 * KB);
  });

  it('puts what pins leave no room for in temporary files, within their quota', async () => {
    const bed = testBed({ sizeBytes: 1.5 * MB, quotaBytes: 6 * MB });
    const text = 'abcdefg'.repeat(400_000);
    const object = await bed.put('a', text);
    await using(bed.cache, bed.storage, object, async (cached) => {
      expect((await derived(cached)) === text.toUpperCase()).toBe(true);
      expect(readFileSync(await cached.hold(whole(object)), 'utf8') === text).toBe(true);
      expect(bed.diskBytes()).toBeLessThanOrEqual(1.5 * MB);
      await expect(contentOf(bed.cache, bed.storage, object)).rejects.toThrow('over the quota');
    });
    expect([readdirSync(bed.spool), bed.overflow.used, (await bed.cache.statistics()).usedBytes]).toEqual([[], 0, 0]);
  });

  it('says that the disk is full, and holds nothing of the failed write', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    const handle = await open(object.location);
    const write = vi.spyOn(Object.getPrototypeOf(handle), 'writev');
    onTestFinished(() => write.mockRestore());
    await handle.close();
    write.mockRejectedValueOnce(Object.assign(new Error('no space'), { code: 'ENOSPC' }));
    await expect(contentOf(bed.cache, bed.storage, object)).rejects.toThrow(/file cache in .*: the disk is full/);
    expect(String(await contentOf(bed.cache, bed.storage, object))).toBe('text');
  });

  it('is cleared, but for the files in use', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    await using(bed.cache, bed.storage, object, async (cached) => {
      const path = await cached.hold(whole(object));
      await bed.cache.clear();
      expect(readFileSync(path, 'utf8')).toBe('text');
    });
    await bed.cache.close();
    expect(readdirSync(bed.folder)).toEqual(['thetis.format']);
  });
});

describe('a restart', () => {
  const indexes = (folder) =>
    readdirSync(folder).flatMap((name) => (name.endsWith('.index') ? join(folder, name) : []));

  it('keeps ranges and derived files, and asks only whether they may be read', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    const read = (cached) => Promise.all([derived(cached), cached.read(range(1, 3)).then(String)]);
    await using(bed.cache, bed.storage, object, read);
    await bed.cache.close();
    bed.requests.length = 0;
    expect(await using(bed.start(), bed.storage, object, read)).toEqual(['TEXT', 'ex']);
    expect(bed.requests).toEqual([range(0, 1)]);
    expect(await bed.start(10 * KB).statistics()).toMatchObject({ files: 1, evictions: 1 });
  });

  it('after a crash in a fetch, holds only what had arrived', async () => {
    const bed = testBed();
    const bytes = randomBytes(200 * KB);
    const object = await bed.put('a', bytes);
    await using(bed.cache, bed.storage, object, (cached) => cached.hold([range(0, 8 * KB)]));
    await expect.poll(() => indexes(bed.folder), { interval: 2 }).toHaveLength(1);
    const slow = gate();
    const reading = contentOf(bed.cache, bed.storageWith(slow), object);
    await expect.poll(() => bed.requests.length, { interval: 2 }).toBe(2);
    cpSync(bed.folder, join(bed.root, 'crashed'), { recursive: true });
    slow.open();
    await reading;
    await bed.cache.close();
    rmSync(bed.folder, { recursive: true });
    cpSync(join(bed.root, 'crashed'), bed.folder, { recursive: true });
    expect((await contentOf(bed.start(), bed.storage, object)).equals(bytes)).toBe(true);
    expect(bed.requests.at(-1)).toEqual(range(8 * KB, 200 * KB));
  });

  it.each([
    ['a changed index', (index) => writeFileSync(index, readFileSync(index, 'utf8').replace('"end":8', '"end":98'))],
    ['an empty index', (index) => writeFileSync(index, '')],
    ['no index', (index) => rmSync(index)],
    ['a file cut short', (index) => truncateSync(index.replace('.index', ''), 10)],
    ['another format', (index) => writeFileSync(join(index, '../thetis.format'), 'file cache 2\n')],
  ])('throws away %s', async (_, damage) => {
    const bed = testBed();
    const object = await bed.put('a', randomBytes(100 * KB));
    await using(bed.cache, bed.storage, object, (cached) => cached.hold([range(0, 8 * KB)]));
    await bed.cache.close();
    writeFileSync(join(bed.folder, 'notes.txt'), 'not ours');
    damage(indexes(bed.folder)[0]);
    expect((await bed.start().statistics()).files).toBe(0);
    expect(readdirSync(bed.folder).sort()).toEqual(['notes.txt', 'thetis.format']);
  });

  it('is not needed after the folder is removed by hand', async () => {
    const bed = testBed();
    const object = await bed.put('a', 'text');
    await contentOf(bed.cache, bed.storage, object);
    await expect.poll(() => indexes(bed.folder), { interval: 2 }).toHaveLength(1);
    rmSync(bed.folder, { recursive: true });
    await expect.poll(async () => (await bed.cache.statistics()).files, { interval: 2 }).toBe(0);
    expect(String(await contentOf(bed.cache, bed.storage, object))).toBe('text');
    expect(existsSync(bed.folder)).toBe(true);
  });
});
