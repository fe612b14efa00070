import { encodeRows } from '@thetis/formats';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ProtocolError } from './error-numbers';
import { Framing } from './framing';

const FULL = 0xffffff;
const ROOMY = { bytes: 4 * FULL, skipExcess: false };
const seeded = { seed: 20_260_101, numRuns: 200 };

/** The framing rule, written apart from the code under test. */
function onTheWire(payloads: Buffer[]) {
  const pieces: Buffer[] = [];
  let sequence = 0;
  for (let rest of payloads) {
    for (let length = FULL; length === FULL; rest = rest.subarray(length)) {
      length = Math.min(rest.length, FULL);
      pieces.push(Buffer.from([length, length >> 8, length >> 16, sequence++]), rest.subarray(0, length));
    }
  }
  return Buffer.concat(pieces);
}

function decode(wire: Buffer, chunkSizes: number[]) {
  const framing = new Framing();
  const packets: Buffer[] = [];
  for (let at = 0, turn = 0; at < wire.length; turn++) {
    const size = chunkSizes[turn % chunkSizes.length]!;
    framing.receive(wire.subarray(at, (at += size)));
    for (let packet; (packet = framing.nextPacket(ROOMY));) packets.push(packet);
  }
  return packets;
}

const bytes = (maxLength: number) => fc.uint8Array({ maxLength, size: 'max' }).map((array) => Buffer.from(array));
const chunkSizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });

describe('packet framing', () => {
  it('reads the same packets however the bytes are cut', () => {
    fc.assert(
      fc.property(fc.array(bytes(300)), chunkSizes, (payloads, sizes) => {
        expect(decode(onTheWire(payloads), sizes)).toEqual(payloads);
      }),
      seeded,
    );
  });

  it.each([FULL - 1, FULL, FULL + 1, 2 * FULL])('writes and reads a payload of %i bytes', (length) => {
    const payloads = [Buffer.alloc(length, 'thetis!'), Buffer.from('next')];
    const framing = new Framing();
    const wire = Buffer.concat(payloads.flatMap((payload) => framing.framePacket(payload)));
    expect(wire.equals(onTheWire(payloads))).toBe(true);
    expect(decode(wire, [65_536, 1, 4093]).map((packet, at) => packet.equals(payloads[at]!))).toEqual([true, true]);
  });

  it('numbers rows in place, also past 255', () => {
    const rows = fc.array(fc.array(fc.option(fc.string()), { minLength: 1, maxLength: 3 }), {
      maxLength: 600,
      size: 'max',
    });
    fc.assert(
      fc.property(rows, (cells) => {
        const batch = encodeRows(cells);
        const pieces = new Framing().frameRows(batch.bytes);
        expect(pieces.map(({ buffer }) => buffer === batch.bytes.buffer)).toEqual([true]);
        expect(pieces[0]!.equals(onTheWire(cells.map((row) => encodeRows([row]).bytes.subarray(4))))).toBe(true);
      }),
      { ...seeded, numRuns: 25 },
    );
  });

  it.each([FULL - 1, FULL, FULL + 1])('frames a row of %i bytes between small ones', (length) => {
    const rows = [['before'], ['x'.repeat(length - 4)], ['after']];
    const payloads = rows.map((row) => encodeRows([row]).bytes.subarray(4));
    expect(payloads[1]).toHaveLength(length);
    expect(Buffer.concat(new Framing().frameRows(encodeRows(rows).bytes)).equals(onTheWire(payloads))).toBe(true);
  });

  it('refuses a long packet by its header, or after reading past it', () => {
    const wire = onTheWire([Buffer.alloc(11), Buffer.from('next')]);
    const strict = new Framing();
    strict.receive(wire.subarray(0, 4));
    expect(() => strict.nextPacket({ bytes: 10, skipExcess: false })).toThrow('limit of 10 bytes');

    const patient = new Framing();
    const limit = { bytes: 10, skipExcess: true };
    patient.receive(wire.subarray(0, 9));
    expect(patient.nextPacket(limit)).toBeUndefined();
    patient.receive(wire.subarray(9));
    expect(() => patient.nextPacket(limit)).toThrow('limit of 10 bytes');
    expect(String(patient.nextPacket(limit))).toBe('next');
  });

  it('meets garbage with a protocol error or waits for more', () => {
    fc.assert(
      fc.property(bytes(64), chunkSizes, (garbage, sizes) => {
        try {
          expect(onTheWire(decode(garbage, sizes)).length).toBeLessThanOrEqual(garbage.length);
        } catch (error) {
          expect(error).toBeInstanceOf(ProtocolError);
        }
      }),
      seeded,
    );
  });
});
