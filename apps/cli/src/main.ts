import { SERVICE_NAMES, type ServiceName } from '@thetis/contracts';
import { messageOf, ThetisError, unknownName } from '@thetis/errors';
import { describeSettings, productVersion, readSettings } from '@thetis/service-kit';
import { start } from './start';

const HELP = `Thetis: a federated SQL gateway and warehouse that speaks Apache Doris's SQL, MySQL protocol and HTTP API

Usage:
  thetis start [flags]            Run the server until SIGTERM or Ctrl-C
  thetis start SERVICE [flags]    Run one service of a cluster: ${SERVICE_NAMES.join(', ')}
  thetis migrate-metadata [flags] Move the metadata in --data-dir to the PostgreSQL database at --metadata-url
  thetis --version
  thetis --help

Flags, and the variables that they override:
${describeSettings()}`;

function serviceNamed(name: string): ServiceName {
  const service = SERVICE_NAMES.find((candidate) => candidate === name);
  if (service !== undefined) return service;
  // It may be a value that has lost its flag, and so a secret.
  throw new ThetisError('startup', `Argument 1 follows no flag, and is none of ${SERVICE_NAMES.join(', ')}`);
}

async function run(args: readonly string[]): Promise<number> {
  const [command = 'help', ...flags] = args;
  if (command === 'help' || args.includes('--help') || args.includes('-h')) {
    console.log(HELP);
  } else if (command === '--version') {
    console.log(`thetis ${productVersion()}`);
  } else if (command === 'start') {
    const [first = '-'] = flags;
    const service = first.startsWith('-') ? undefined : serviceNamed(first);
    return start(service, readSettings(flags.slice(service ? 1 : 0), process.env));
  } else if (command === 'migrate-metadata') {
    const { migrateMetadata } = await import('./migrate-metadata');
    return migrateMetadata(readSettings(flags, process.env));
  } else if (command.startsWith('-')) {
    throw new ThetisError('startup', 'The command comes first: thetis start [flags]');
  } else {
    throw unknownName('startup', `Unknown command '${command}'`, command, ['start', 'migrate-metadata', 'help']);
  }
  return 0;
}

const exitCode = await run(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`thetis: ${messageOf(error).replaceAll(/\s*\n\s*/g, ' ')}`);
  return 1;
});
// A source that has stopped answering may still hold a socket open.
process.exit(exitCode);
