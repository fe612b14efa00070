import { readFileSync } from 'node:fs';
import { messageOf, ThetisError, unknownName } from '@thetis/errors';
import { describeSettings, readSettings } from '@thetis/service-kit';
import { start } from './start';

const HELP = `Thetis: a federated SQL gateway and warehouse that speaks Apache Doris's SQL, MySQL protocol and HTTP API

Usage:
  thetis start [flags]    Run the server until SIGTERM or Ctrl-C
  thetis --version
  thetis --help

Flags, and the variables that they override:
${describeSettings()}`;

/** This file runs as dist/main.js, one level below the package's manifest. */
function version(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

async function run(args: readonly string[]): Promise<number> {
  const [command = 'help', ...flags] = args;
  if (command === 'help' || args.includes('--help') || args.includes('-h')) {
    console.log(HELP);
  } else if (command === '--version') {
    console.log(`thetis ${version()}`);
  } else if (command === 'start') {
    return start(readSettings(flags, process.env));
  } else if (command.startsWith('-')) {
    throw new ThetisError('startup', 'The command comes first: thetis start [flags]');
  } else {
    throw unknownName('startup', `Unknown command '${command}'`, command, ['start', 'help']);
  }
  return 0;
}

const exitCode = await run(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`thetis: ${messageOf(error).replaceAll(/\s*\n\s*/g, ' ')}`);
  return 1;
});
// A source that has stopped answering may still hold a socket open.
process.exit(exitCode);
