import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { cached, runToFill } from './cache';

/** The `bin` folder of a cached virtual environment with these packages. It needs Python 3 with `venv`. */
export async function pythonWith(packages: readonly string[]): Promise<string> {
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 12);
  const environment = await cached(`python-${digest}`, async (folder) => {
    await runToFill(folder, 'python3', ['-m', 'venv', '.']);
    await runToFill(folder, join(folder, 'bin', 'pip'), [
      'install',
      '--quiet',
      '--no-compile',
      '--disable-pip-version-check',
      ...packages,
    ]);
  });
  return join(environment, 'bin');
}
