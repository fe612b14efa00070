import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';

/** After a crash the file is whole or absent. Only its owner can read it. */
export async function writeFileDurably(path: string, text: string): Promise<void> {
  const draft = `${path}.new`;
  const file = await open(draft, 'w', 0o600);
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
  // Windows cannot sync a directory.
  if (process.platform === 'win32') return;
  const directory = await open(dirname(path));
  await directory.sync().finally(() => directory.close());
}
