// Preloaded into a launched server, which then ends with its launcher, even one that was killed outright.
const { rmSync } = require('node:fs');

process.on('disconnect', () => {
  try {
    const directory = process.env.LAUNCHER_TEMPORARY_DIR;
    if (directory) rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
});
process.channel?.unref();
