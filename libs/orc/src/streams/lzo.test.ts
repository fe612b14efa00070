import { expect, it } from 'vitest';
import { unlzo } from './lzo';

const END = [0x11, 0, 0];
const text = (bytes: number[], most = 1 << 16) => Buffer.from(unlzo(Uint8Array.from(bytes), most)).toString('latin1');
const codes = (letters: string) => [...Buffer.from(letters)];

// Java's compressor, which wrote the test files, never uses these instructions. The native library does.
it('copies two bytes after a few literals', () => {
  expect(text([17 + 3, ...codes('abc'), (2 << 2) | 1, 0, ...codes('!'), ...END])).toBe('abcab!');
});

it('copies three bytes from beyond 2 KB after many literals', () => {
  const literals = `xyz${'.'.repeat(2046)}`;
  const length = [0, ...Array(7).fill(0), literals.length - 18 - 7 * 255];
  expect(text([...length, ...codes(literals), 0, 0, ...END])).toBe(`${literals}xyz`);
});

it('copies from beyond 32 KB', () => {
  const dots = [32, ...Array(130).fill(0), 1, 0, 0];
  const before = `xyz${'.'.repeat(1 + 33 + 130 * 255 + 1)}`;
  const distance = (before.length - 32768) << 2;
  expect(text([17 + 4, ...codes('xyz.'), ...dots, 16 | 8 | 1, distance & 255, distance >> 8, ...END])).toBe(
    `${before}xyz`,
  );
});

it.each([
  [[17 + 3, 1, 2], 'ends too early'],
  [[17 + 1, 1, 64 | (1 << 2), 0, ...END], 'before its start'],
  [[17 + 1, 1, 32 | 31, 0, 0, ...END], 'more than it may'],
  [[17 + 1, 1, ...END, 0], 'after its end'],
])('refuses %j', (bytes, message) => {
  expect(() => text(bytes, 16)).toThrow(message);
});
