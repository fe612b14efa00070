// Runs before any package is installed, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..', '..');

function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), 'utf8'));
}

function installedVersion(folder) {
  return existsSync(join(root, folder, 'package.json')) ? readJson(folder, 'package.json').version : undefined;
}

/** Optional packages are mostly binaries for other platforms, and so may be absent. */
function matchesLockFile() {
  return Object.entries(readJson('package-lock.json').packages).every(([folder, { version, optional }]) => {
    const installed = installedVersion(folder);
    return folder === '' || installed === version || (optional && installed === undefined);
  });
}

function npm(...args) {
  console.error(`Installing packages: npm ${args.join(' ')}`);
  // NODE_ENV=production would leave out the tools that the caller is about to run.
  const { status, error } = spawnSync('npm', [...args, '--include=dev', '--no-audit', '--no-fund'], {
    cwd: root,
    stdio: 'inherit',
  });
  if (error) console.error(`Could not run npm: ${error.message}`);
  process.exitCode = status ?? 1;
}

if (!existsSync(join(root, 'node_modules'))) npm('ci');
// `npm ci` would first empty the folder, under whatever is running from it.
else if (!matchesLockFile()) npm('install', '--no-save');
