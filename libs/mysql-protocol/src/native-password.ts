import { createHash, randomInt, timingSafeEqual } from 'node:crypto';

const DIGEST_BYTES = 20;

function sha1(...parts: (Buffer | string)[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha1')).digest();
}

function matches(firstHash: Buffer, passwordHash: string): boolean {
  const stored = Buffer.from(passwordHash, 'hex');
  return stored.length === DIGEST_BYTES && timingSafeEqual(sha1(firstHash), stored);
}

/** SHA1(SHA1(password)) in hexadecimal. Empty for no password. */
export function hashPassword(password: string): string {
  return password === '' ? '' : sha1(sha1(password)).toString('hex');
}

/** For a password that arrives as text, as it does over HTTP. */
export function verifyPassword(password: string, passwordHash: string): boolean {
  return passwordHash === '' ? password === '' : matches(sha1(password), passwordHash);
}

/** Printable, since some clients read the challenge as a C string. */
export function newChallenge(): Buffer {
  return Buffer.from(Array.from({ length: DIGEST_BYTES }, () => randomInt(0x21, 0x7f)));
}

/** The client sends SHA1(password) XOR SHA1(challenge, SHA1(SHA1(password))), or nothing for no password. */
export function verifyScramble(scramble: Buffer, challenge: Buffer, passwordHash: string): boolean {
  if (passwordHash === '') return scramble.length === 0;
  if (scramble.length !== DIGEST_BYTES) return false;
  const mask = sha1(challenge, Buffer.from(passwordHash, 'hex'));
  return matches(Buffer.from(mask.map((byte, at) => byte ^ scramble.readUInt8(at))), passwordHash);
}
