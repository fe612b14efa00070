import { Capability, SERVER_CAPABILITIES, ServerStatus, UTF8MB4_GENERAL_CI } from './capabilities';
import type { Channel } from './channel';
import { ProtocolError } from './error-numbers';
import type { PacketLimit } from './framing';
import { newChallenge, verifyScramble } from './native-password';
import { decodeText, fixedInt, PayloadReader, terminatedText } from './payload';

/** What Doris announces. Drivers choose their features by it. */
export const SERVER_VERSION = '5.7.99';

const PROTOCOL_VERSION = 10;
const NATIVE_PASSWORD = 'mysql_native_password';
const AUTH_SWITCH = 0xfe;
const LOGIN_LIMIT: PacketLimit = { bytes: 64 * 1024, skipExcess: false };

/** Who a client says that it is. */
export interface Claim {
  readonly user: string;
  /** Empty when the client names none. */
  readonly database: string;
  readonly proves: (passwordHash: string) => boolean;
}

export interface Handshake extends Claim {
  /** Those that both sides have. */
  readonly capabilities: number;
  /** Reads the rest of a COM_CHANGE_USER, which answers the same challenge. */
  readonly readChange: (body: PayloadReader) => Promise<Claim>;
}

interface Credentials extends Omit<Claim, 'proves'> {
  readonly plugin: string;
  readonly scramble: Buffer;
}

export async function shakeHands(channel: Channel, connectionId: number, signal: AbortSignal): Promise<Handshake> {
  const challenge = newChallenge();
  async function claimOf({ user, database, plugin, scramble: offered }: Credentials): Promise<Claim> {
    let scramble = offered;
    if (plugin !== NATIVE_PASSWORD) {
      channel.write(
        Buffer.concat([fixedInt(AUTH_SWITCH, 1), terminatedText(NATIVE_PASSWORD), challenge, fixedInt(0, 1)]),
      );
      scramble = await channel.read(LOGIN_LIMIT, signal);
    }
    return { user, database, proves: (passwordHash) => verifyScramble(scramble, challenge, passwordHash) };
  }

  channel.write(greeting(connectionId, challenge));
  const { capabilities, ...credentials } = parseResponse(await channel.read(LOGIN_LIMIT, signal));
  return { ...(await claimOf(credentials)), capabilities, readChange: (body) => claimOf(parseChange(body)) };
}

function greeting(connectionId: number, challenge: Buffer): Buffer {
  return Buffer.concat([
    fixedInt(PROTOCOL_VERSION, 1),
    terminatedText(SERVER_VERSION),
    fixedInt(connectionId, 4),
    challenge.subarray(0, 8),
    fixedInt(0, 1),
    fixedInt(SERVER_CAPABILITIES & 0xffff, 2),
    fixedInt(UTF8MB4_GENERAL_CI, 1),
    fixedInt(ServerStatus.AUTOCOMMIT, 2),
    fixedInt(SERVER_CAPABILITIES >>> 16, 2),
    fixedInt(challenge.length + 1, 1),
    Buffer.alloc(10),
    challenge.subarray(8),
    fixedInt(0, 1),
    terminatedText(NATIVE_PASSWORD),
  ]);
}

function parseResponse(payload: Buffer): Credentials & Pick<Handshake, 'capabilities'> {
  const reader = new PayloadReader(payload);
  const asked = reader.int(4);
  if (asked & Capability.SSL) throw new ProtocolError('bad-handshake', 'TLS is not supported');
  if (!(asked & Capability.PROTOCOL_41) || !(asked & Capability.SECURE_CONNECTION)) {
    throw new ProtocolError('bad-handshake', 'Clients older than MySQL 4.1 are not supported');
  }
  const capabilities = asked & SERVER_CAPABILITIES;
  // The client's packet limit, its character set and a filler. The stock client announces latin1 in the C locale and
  // passes UTF-8 through all the same, so the announcement is ignored and the bytes are checked instead.
  reader.bytes(4 + 1 + 23);
  const user = decodeText(reader.terminated(), 'The user name');
  const scramble =
    capabilities & Capability.PLUGIN_AUTH_LENENC_DATA ? reader.lengthEncoded() : reader.bytes(reader.int(1));
  const database =
    capabilities & Capability.CONNECT_WITH_DB ? decodeText(reader.terminated(), 'The database name') : '';
  const plugin = capabilities & Capability.PLUGIN_AUTH ? reader.terminated().toString() : NATIVE_PASSWORD;
  return { capabilities, user, scramble, database, plugin };
}

function parseChange(body: PayloadReader): Credentials {
  const user = decodeText(body.terminated(), 'The user name');
  const scramble = body.bytes(body.int(1));
  const database = decodeText(body.terminated(), 'The database name');
  body.bytes(Math.min(body.remaining, 2)); // The character set.
  return { user, scramble, database, plugin: body.terminated().toString() || NATIVE_PASSWORD };
}
