import { expect, it } from 'vitest';
import { hashPassword, verifyPassword, verifyScramble } from './native-password';

// PASSWORD('mypass') in MySQL.
const MYPASS = '6C8989366EAF75BB670AD8EA7A7FC1176A95CEF4'.toLowerCase();

it('hashes as MySQL does', () => {
  expect(hashPassword('mypass')).toBe(MYPASS);
  expect(hashPassword('')).toBe('');
});

it('verifies a password against its hash', () => {
  expect(['mypass', 'Mypass', '', MYPASS].map((given) => verifyPassword(given, MYPASS))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect(['', 'x'].map((given) => verifyPassword(given, ''))).toEqual([true, false]);
  expect(verifyPassword('mypass', 'not a hash')).toBe(false);
});

it('refuses a scramble of the wrong length', () => {
  const challenge = Buffer.alloc(20, 'c');
  for (const length of [0, 19, 20, 21]) expect(verifyScramble(Buffer.alloc(length), challenge, MYPASS)).toBe(false);
  expect(verifyScramble(Buffer.alloc(20), challenge, '')).toBe(false);
});
