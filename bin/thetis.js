#!/usr/bin/env node
// Each running DuckDB call holds a thread of libuv's pool, whose size is fixed at its first use. Loading an ES module
// is such a use, so this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ||= '128';

const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');

const root = dirname(__dirname);
if (existsSync(join(root, 'dist', 'main.js'))) {
  import('../dist/main.js');
} else {
  console.error(`thetis: not built yet; run "npm install && npm run build" in ${root}`);
  process.exitCode = 1;
}
