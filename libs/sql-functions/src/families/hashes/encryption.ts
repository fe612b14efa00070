import { ThetisError } from '@thetis/errors';
import { TEXTUAL_BYTES } from '@thetis/types';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { stringLiteral } from '../../conversion/literals';
import { type ScalarFunction, scalar } from '../../definition';
import { type CipherFamily, type CipherMode, cipherMode, decrypt, encrypt, MODE_PARTS } from './cipher';

const NO_BYTES = castTo(stringLiteral(''), TEXTUAL_BYTES);

/** The error does not repeat the name, which may be a key in the wrong place. */
function requireMode(family: CipherFamily, name: string, what: string): CipherMode {
  const mode = cipherMode(family, name);
  if (mode) return mode;
  const { bits, chainings } = MODE_PARTS[family];
  throw new ThetisError('invalid-argument', `${what} must be ${family}_{${bits.join('|')}}_{${chainings.join('|')}}`);
}

function ciphering(family: CipherFamily, direction: 'encrypt' | 'decrypt', summary: string): ScalarFunction {
  const name = `${family.toLowerCase()}_${direction}`;
  const run = direction === 'encrypt' ? encrypt : decrypt;
  const call = callback(
    name,
    ['bytes', 'bytes', 'bytes', 'text', 'bytes'],
    'bytes',
    (input, key, vector, modeName, associated) => {
      const mode = requireMode(family, modeName, `The mode of ${name}`);
      if (associated.length > 0 && mode.chaining !== 'GCM') throw new Error(`Only a GCM mode takes associated data`);
      return run(input, mode, { key, vector, associated });
    },
  );
  const heading = `${name}(bytes, bytes, [bytes], [text]${family === 'AES' ? ', [bytes]' : ''}) -> bytes`;
  return scalar(heading, summary, call('$0', '$1', '$2', '$3', '$4'), {
    bind(args, { self, session }) {
      const [vector = NO_BYTES, given, associated = NO_BYTES] = args.slice(2);
      const mode = given ?? stringLiteral(session.encryptionMode ?? '');
      requireMode(family, constantOf(mode) ?? '', given ? `The mode of ${name}` : `For ${name}, block_encryption_mode`);
      return self([...args.slice(0, 2), vector, mode, associated]);
    },
  });
}

export const ENCRYPTION = [
  ciphering(
    'AES',
    'encrypt',
    'Encrypts with a key, a vector, a mode such as `AES_256_CBC`, and associated data for GCM. The mode defaults to `block_encryption_mode`, and then to `AES_128_ECB`',
  ),
  ciphering('AES', 'decrypt', 'Undoes `aes_encrypt`; NULL if the padding or the tag is wrong'),
  ciphering('SM4', 'encrypt', 'As `aes_encrypt`, with SM4; the default mode is `SM4_128_ECB`'),
  ciphering('SM4', 'decrypt', 'Undoes `sm4_encrypt`; NULL if the padding is wrong'),
];
