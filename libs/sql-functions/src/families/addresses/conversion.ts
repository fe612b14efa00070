import { type DataType, IPV4, IPV6, TEXTUAL_BYTES } from '@thetis/types';
import { nth } from '../../arguments';
import { ipv4ToIpv6, ipv4ToText, textToIpv4 } from '../../conversion/address/ipv4';
import { ipv6ToText, textToIpv6 } from '../../conversion/address/ipv6';
import { castTo } from '../../conversion/cast-to';
import { type FunctionDefinition, scalar, type ScalarFunction, type Spelling } from '../../definition';
import { cast, tryCast } from '../../sql/fragments';

/** An address's 16 bytes, the most significant first. */
const bytesOf = (address: string): string => `CAST(CAST(${address} AS BIT) AS BLOB)`;

/** Fewer than 16 bytes are the start of an address. */
const addressIn = (bytes: string): string =>
  `CASE WHEN octet_length(${bytes}) BETWEEN 1 AND 16
    THEN CAST(CAST(from_hex(rpad(hex(${bytes}), 32, '0')) AS BIT) AS UHUGEINT) END`;

/** The first argument as an address, whether it is one or its bytes. */
export const firstAddress = ({ args }: Spelling): string =>
  nth(args, 0).type.kind === 'ipv6' ? '$0' : addressIn('$0');

const ADDRESS_OR_BYTES: Pick<ScalarFunction, 'bind'> = {
  bind: (args, { self }) =>
    self(args.map((arg) => (['ipv6', 'varbinary'].includes(arg.type.kind) ? arg : castTo(arg, TEXTUAL_BYTES)))),
};

/** Unlike a cast, the functions that give a number take no space around an address. */
const unpadded = (address: string): string =>
  String.raw`CASE WHEN NOT regexp_matches($0, '[\s\v]') THEN ${address} END`;

interface Reader {
  readonly name: string;
  /** A further name of the form that gives NULL. */
  readonly alias?: string;
  readonly returns: string;
  readonly summary: string;
  readonly type: DataType;
  /** NULL for text that is no address. */
  readonly address: string;
  readonly finish?: (address: string) => string;
}

/** A function of text in its three forms, which differ in what invalid text gives. */
function readers({ name, alias, returns, summary, type, address, finish = String }: Reader): FunctionDefinition[] {
  const [label, zero] = type.kind === 'ipv4' ? ['IPv4', '0.0.0.0'] : ['IPv6', '::'];
  const refusal = `CASE WHEN $0 IS NOT NULL THEN error('Invalid ${label} value ''' || left($0, 100) || '''') END`;
  const form = (names: string, otherwise: string, sql: string): FunctionDefinition =>
    scalar(`${names}(text) -> ${returns}`, `${summary}; ${otherwise}`, finish(sql));
  return [
    form(name, 'an error if it is invalid', `coalesce(${address}, ${refusal})`),
    form(`${name}_or_default`, `that of ${zero} if it is invalid or NULL`, `coalesce(${address}, ${cast('0', type)})`),
    form(`${name}_or_null${alias ? `|${alias}` : ''}`, 'NULL if it is invalid', address),
  ];
}

/** Whether the first argument is a whole address, and passes a test. */
const testing =
  (test: (address: string) => string) =>
  (call: Spelling): string => {
    const passes = test(`(${firstAddress(call)})`);
    return nth(call.args, 0).type.kind === 'ipv6' ? passes : `octet_length($0) = 16 AND ${passes}`;
  };

const between = (first: number, last: number) => (address: string) =>
  `${address} BETWEEN ${cast(String(first), IPV6)} AND ${cast(String(last), IPV6)}`;

export const ADDRESS_CONVERSIONS = [
  ...readers({
    name: 'to_ipv4',
    returns: 'ipv4',
    summary: 'The value of an IPv4 address in text',
    type: IPV4,
    address: textToIpv4('$0'),
  }),
  ...readers({
    name: 'to_ipv6',
    returns: 'ipv6',
    summary: 'The value of an IPv6 address in text',
    type: IPV6,
    address: textToIpv6('$0'),
  }),
  ...readers({
    name: 'ipv4_string_to_num',
    alias: 'inet_aton',
    returns: 'bigint',
    summary: 'The number of an IPv4 address in text',
    type: IPV4,
    address: unpadded(textToIpv4('$0')),
  }),
  ...readers({
    name: 'ipv6_string_to_num',
    alias: 'inet6_aton',
    returns: 'bytes',
    summary: 'The 16 bytes of an IPv6 address in text, or of an IPv4 address mapped to one',
    type: IPV6,
    address: unpadded(`coalesce(${ipv4ToIpv6(textToIpv4('$0'))}, ${textToIpv6('$0')})`),
    finish: bytesOf,
  }),
  scalar(
    'ipv4_num_to_string|inet_ntoa(bigint) -> text',
    'The IPv4 address with a number; NULL if there is none',
    ipv4ToText(tryCast('$0', IPV4)),
  ),
  scalar(
    'ipv6_num_to_string|inet6_ntoa(any) -> text',
    'The text of an IPV6, or of the address that begins with 1 to 16 bytes',
    (call) => ipv6ToText(firstAddress(call)),
    ADDRESS_OR_BYTES,
  ),
  scalar('ipv4_to_ipv6(ipv4) -> ipv6', 'The mapped address `::ffff:a.b.c.d`', ipv4ToIpv6('$0')),
  scalar(
    'ipv6_from_uint128_string_or_null(text) -> ipv6',
    'The IPv6 address whose number has these decimal digits',
    String.raw`CASE WHEN regexp_full_match($0, '\d+') THEN ${tryCast('$0', IPV6)} END`,
  ),
  scalar(
    'is_ipv4_string(text) -> boolean',
    'Whether text is an IPv4 address',
    `CASE WHEN $0 IS NOT NULL THEN ${textToIpv4('$0')} IS NOT NULL END`,
  ),
  scalar(
    'is_ipv6_string(text) -> boolean',
    'Whether text is an IPv6 address',
    `CASE WHEN $0 IS NOT NULL THEN ${textToIpv6('$0')} IS NOT NULL END`,
  ),
  scalar(
    'is_ipv4_compat(any) -> boolean',
    'Whether an IPV6, or its 16 bytes, is `::a.b.c.d` and not `::`',
    testing(between(1, 0xffff_ffff)),
    ADDRESS_OR_BYTES,
  ),
  scalar(
    'is_ipv4_mapped(any) -> boolean',
    'Whether an IPV6, or its 16 bytes, is `::ffff:a.b.c.d`',
    testing(between(0xffff_0000_0000, 0xffff_ffff_ffff)),
    ADDRESS_OR_BYTES,
  ),
];
