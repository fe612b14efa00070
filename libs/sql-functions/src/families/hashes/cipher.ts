import { type CipherGCMTypes, createCipheriv, createDecipheriv } from 'node:crypto';

export type CipherFamily = 'AES' | 'SM4';

export interface CipherMode {
  /** OpenSSL's name. */
  readonly algorithm: string;
  readonly keyBytes: number;
  readonly chaining: string;
}

export interface Secrets {
  readonly key: Uint8Array;
  readonly vector: Uint8Array;
  /** What GCM authenticates without encrypting it. */
  readonly associated: Uint8Array;
}

export const MODE_PARTS: Readonly<Record<CipherFamily, { bits: number[]; chainings: string[] }>> = {
  AES: { bits: [128, 192, 256], chainings: ['ECB', 'CBC', 'CFB', 'CFB1', 'CFB8', 'CFB128', 'CTR', 'OFB', 'GCM'] },
  SM4: { bits: [128], chainings: ['ECB', 'CBC', 'CFB128', 'CTR', 'OFB'] },
};

const DEFAULT_VECTOR = 'DORISDORISDORIS_';
const [GCM_VECTOR_BYTES, GCM_TAG_BYTES] = [12, 16];

/** Reads a name such as `AES_256_CBC`, in any case. An empty one is ECB with 128 bits. */
export function cipherMode(family: CipherFamily, name: string): CipherMode | undefined {
  const [prefix, size, chaining = '', ...rest] = (name.toUpperCase() || `${family}_128_ECB`).split('_');
  const bits = MODE_PARTS[family].bits.find((each) => String(each) === size);
  if (prefix !== family || !bits || !MODE_PARTS[family].chainings.includes(chaining) || rest.length > 0)
    return undefined;
  const algorithm = `${family === 'AES' ? `aes-${bits}` : 'sm4'}-${chaining.replace('128', '').toLowerCase()}`;
  return { algorithm, keyBytes: bits / 8, chaining };
}

/** As in MySQL, a short key is padded with zeros, and a long one is folded onto itself. */
function foldedKey(key: Uint8Array, { keyBytes }: CipherMode): Uint8Array {
  const folded = new Uint8Array(keyBytes);
  key.forEach((byte, at) => (folded[at % keyBytes] = byte ^ (folded[at % keyBytes] ?? 0)));
  return folded;
}

/** The default vector supplies whatever the given one lacks. */
function fullVector(given: Uint8Array, { chaining }: CipherMode): Buffer | null {
  const vector = Buffer.from(DEFAULT_VECTOR);
  vector.set(given.subarray(0, vector.length));
  return chaining === 'ECB' ? null : vector;
}

/** In GCM, the result is the vector, the ciphertext and the tag. */
export function encrypt(plain: Uint8Array, mode: CipherMode, secrets: Secrets): Uint8Array {
  const [key, vector] = [foldedKey(secrets.key, mode), fullVector(secrets.vector, mode)];
  if (mode.chaining !== 'GCM' || !vector) {
    const cipher = createCipheriv(mode.algorithm, key, vector);
    return Buffer.concat([cipher.update(plain), cipher.final()]);
  }
  const nonce = vector.subarray(0, GCM_VECTOR_BYTES);
  const cipher = createCipheriv(mode.algorithm as CipherGCMTypes, key, nonce).setAAD(secrets.associated);
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** NULL if the padding or the tag is wrong. */
export function decrypt(sealed: Uint8Array, mode: CipherMode, secrets: Secrets): Uint8Array | null {
  const key = foldedKey(secrets.key, mode);
  const isGcm = mode.chaining === 'GCM';
  if (isGcm && sealed.length < GCM_VECTOR_BYTES + GCM_TAG_BYTES) return null;
  const decipher = isGcm
    ? createDecipheriv(mode.algorithm as CipherGCMTypes, key, sealed.subarray(0, GCM_VECTOR_BYTES))
        .setAAD(secrets.associated)
        .setAuthTag(sealed.subarray(-GCM_TAG_BYTES))
    : createDecipheriv(mode.algorithm, key, fullVector(secrets.vector, mode));
  const head = decipher.update(isGcm ? sealed.subarray(GCM_VECTOR_BYTES, -GCM_TAG_BYTES) : sealed);
  try {
    return Buffer.concat([head, decipher.final()]);
  } catch {
    return null;
  }
}
