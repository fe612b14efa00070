import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** How deep this file lies in the package depends on the bundler. */
export function productVersion(directory = import.meta.dirname): string {
  const manifest = join(directory, 'package.json');
  if (!existsSync(manifest) && dirname(directory) !== directory) return productVersion(dirname(directory));
  return (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
}
