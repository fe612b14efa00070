import { down, runningProcess, up } from './lifecycle';
import { SERVER_NAMES, type ServerName, SERVERS } from './registry';

const USAGE = `Usage: npm run testbed -- up|down|status [NAME…]\nNames: ${SERVER_NAMES.join(', ')}; none means all in everyday use`;

function withInstructions(name: ServerName, state: string): string {
  return [`${name}: ${state}`, ...SERVERS[name].instructions].join('\n  ');
}

const COMMANDS = new Map<string, (name: ServerName) => Promise<string> | string>([
  ['up', async (name) => withInstructions(name, (await up(name)) ? 'started' : 'already running')],
  ['down', async (name) => `${name}: ${(await down(name)) ? 'stopped' : 'not running'}`],
  [
    'status',
    (name) => {
      const pid = runningProcess(name);
      return pid === undefined ? `${name}: not running` : withInstructions(name, `running as process ${pid}`);
    },
  ],
]);

function serverNamed(word: string): ServerName {
  const name = SERVER_NAMES.find((known) => known === word);
  if (!name) throw new Error(`Unknown server '${word}'\n${USAGE}`);
  return name;
}

try {
  const [verb = '', ...words] = process.argv.slice(2);
  const command = COMMANDS.get(verb);
  if (!command) throw new Error(USAGE);
  const all = SERVER_NAMES.filter((name) => verb !== 'up' || !SERVERS[name].onlyByName);
  for (const name of words.length > 0 ? words.map(serverNamed) : all) console.log(await command(name));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
