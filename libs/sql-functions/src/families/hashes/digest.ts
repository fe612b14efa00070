import { createHash } from 'node:crypto';
import { ThetisError } from '@thetis/errors';
import { constantOf, nth, requireConstant } from '../../arguments';
import { callback } from '../../callback';
import { rewrite, type ScalarFunction, scalar } from '../../definition';

const SHA2_LENGTHS = ['224', '256', '384', '512'];

const digest = callback('digest', ['text', 'bytes'], 'text', (algorithm, bytes) =>
  createHash(algorithm).update(bytes).digest('hex'),
);

const ofJoined = (name: string): ScalarFunction =>
  rewrite(`${name}sum(bytes...) -> text`, `The \`${name}\` of the arguments joined`, (args, { call }) =>
    call(name, call('concat', ...args)),
  );

export const DIGESTS = [
  scalar('md5(bytes) -> text', 'The MD5 digest, in hexadecimal', 'md5($0)'),
  ofJoined('md5'),
  scalar('sha1|sha(bytes) -> text', 'The SHA-1 digest, in hexadecimal', 'sha1($0)'),
  scalar(
    'sha2(bytes, int) -> text',
    `The SHA-2 digest of ${SHA2_LENGTHS.join(', ')} bits, in hexadecimal`,
    ({ args }) => (constantOf(args[1]) === '256' ? 'sha256($0)' : digest(`'sha' || $1`, '$0')),
    {
      bind(args, { self }) {
        const bits = requireConstant(nth(args, 1), 'length of sha2');
        if (bits === null || SHA2_LENGTHS.includes(bits)) return self(args);
        throw new ThetisError('invalid-argument', `The length of sha2 must be one of ${SHA2_LENGTHS.join(', ')}`);
      },
    },
  ),
  scalar('sm3(bytes) -> text', 'The SM3 digest, in hexadecimal', digest(`'sm3'`, '$0')),
  ofJoined('sm3'),
  scalar(
    'password(bytes) -> text',
    "The hash of a password in MySQL's native form; empty for an empty one",
    `CASE WHEN octet_length($0) = 0 THEN '' ELSE '*' || upper(sha1(unhex(sha1($0)))) END`,
  ),
];
