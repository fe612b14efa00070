import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { writeFileDurably } from '@thetis/service-kit';
import type { Properties } from '@thetis/types';

const ALGORITHM = 'aes-256-gcm';
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts all of a catalog's properties, since a secret may hide in any of them, such as a URL. */
export class PropertyCipher {
  private derivedKey: Buffer | undefined;

  constructor(
    private readonly secret: string,
    private readonly salt: string,
  ) {}

  seal(catalogId: number, properties: Properties): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(ALGORITHM, this.key, nonce).setAAD(Buffer.from(String(catalogId)));
    const text = Buffer.concat([cipher.update(JSON.stringify(properties)), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), text]).toString('base64');
  }

  /** Undefined if they were sealed with another key, or for another catalog, or were changed since. */
  open(catalogId: number, sealed: string): Properties | undefined {
    const bytes = Buffer.from(sealed, 'base64');
    try {
      const nonce = bytes.subarray(0, NONCE_BYTES);
      const decipher = createDecipheriv(ALGORITHM, this.key, nonce, { authTagLength: TAG_BYTES })
        .setAAD(Buffer.from(String(catalogId)))
        .setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      const text = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
      return JSON.parse(text.toString()) as Properties;
    } catch {
      return undefined;
    }
  }

  /** Slow by design, as the secret may be a phrase; a server with no catalog never pays for it. */
  private get key(): Buffer {
    return (this.derivedKey ??= scryptSync(this.secret, this.salt, KEY_BYTES));
  }
}

export const secretPath = (dataDir: string): string => join(dataDir, 'catalog', 'secret.key');

/** The secret of an installation that was given none. */
export async function generatedSecret(dataDir: string): Promise<string> {
  const path = secretPath(dataDir);
  if (!existsSync(path)) {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFileDurably(path, `${randomBytes(KEY_BYTES).toString('hex')}\n`);
  }
  return (await readFile(path, 'utf8')).trim();
}
