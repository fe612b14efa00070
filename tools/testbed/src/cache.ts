import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { exclusively } from './sockets';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'thetis');
const COMPLETE = '.complete';

export const cacheFolder = (name: string): string => join(CACHE, name);

/** A folder outside the checkout, which `fill` makes the first time. Its name must change when its content should. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = cacheFolder(name);
  await exclusively(folder, async () => {
    if (existsSync(join(folder, COMPLETE))) return;
    console.error(`Making ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await fill(folder);
    writeFileSync(join(folder, COMPLETE), '');
  });
  return folder;
}

/** Runs a program that fills a cached folder, with its output in view. */
export async function runToFill(
  folder: string,
  program: string,
  args: readonly string[],
  variables: NodeJS.ProcessEnv = {},
): Promise<void> {
  const env = { ...process.env, ...variables };
  const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', 'inherit', 'inherit'] });
  await once(child, 'close');
  if (child.exitCode !== 0) throw new Error(`${program} failed while making ${folder}`);
}
