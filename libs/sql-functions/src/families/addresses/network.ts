import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { type DataType, IPV4, IPV6, isAddress, STRING, structOf } from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { parseIpv4 } from '../../conversion/address/ipv4';
import { formatIpv6, parseIpv6 } from '../../conversion/address/ipv6';
import { castTo } from '../../conversion/cast-to';
import { scalar } from '../../definition';
import { engineFieldName } from '../../engine-type';
import { cast, using } from '../../sql/fragments';
import { firstAddress } from './conversion';

const bitsOf = (type: DataType): number => (type.kind === 'ipv4' ? 32 : 128);

const rangeType = (type: DataType): DataType => structOf(['min', 'max'].map((name) => ({ name, type })));

/** The first and last address of the network whose prefix has the length `$1`. */
function range(address: string, type: DataType): string {
  const bits = bitsOf(type);
  const hostMask = `CASE WHEN $1 NOT BETWEEN 0 AND ${bits} THEN error('The length of a prefix must be from 0 to ${bits}')
    ELSE ~${cast('0', type)} >> ${cast('$1', type)} END`;
  const bounds = `{${engineFieldName(0)}: address & ~host, ${engineFieldName(1)}: address | host}`;
  const body = using('host', hostMask, `CASE WHEN (address | host) IS NOT NULL THEN ${bounds} END`);
  return using('address', address, body);
}

function readAddress(text: string): [bits: bigint, address: bigint] {
  const [bits, address] = text.includes(':') ? [128n, parseIpv6(text)] : [32n, parseIpv4(text)];
  if (address === null) throw new ThetisError('invalid-argument', `Invalid IP address '${text.slice(0, 100)}'`);
  return [bits, address];
}

/** As in Doris, empty text is a network with no addresses. */
function readNetwork(cidr: string): [bits: bigint, first: bigint, last: bigint] {
  if (cidr === '') return [0n, 0n, 0n];
  const [, text, prefix] = /^([^/]*)\/(\d{1,3})$/.exec(cidr) ?? [];
  const [bits, address] = text === undefined ? [] : readAddress(text);
  if (bits === undefined || address === undefined || Number(prefix) > bits) {
    throw new ThetisError('invalid-argument', `Invalid network '${cidr.slice(0, 100)}': write it as in 10.0.0.0/8`);
  }
  const host = (1n << (bits - BigInt(Number(prefix)))) - 1n;
  return [bits, address & ~host, address | host];
}

const network = callback('ip_network', ['text'], 'ulargeint[]', readNetwork);

const isTextInNetwork = callback('is_in_network', ['text', 'text'], 'boolean', (text, cidr) => {
  const [[bits, address], [networkBits, first, last]] = [readAddress(text), readNetwork(cidr)];
  return bits === networkBits && address >= first && address <= last;
});

/** The engine reads a constant network once. */
function isInNetwork(type: DataType): string {
  const part = (index: number): string => `${network('$1')}[${index}]`;
  const isWithin = `${cast('$0', IPV6)} BETWEEN ${part(2)} AND ${part(3)}`;
  return `CASE WHEN $0 IS NOT NULL THEN ${part(1)} = ${bitsOf(type)} AND ${isWithin} END`;
}

const cut = callback('cut_ipv6', ['ulargeint', 'int', 'int'], 'text', (address, ofIpv6, ofMapped) => {
  if ([ofIpv6, ofMapped].some((bytes) => bytes < 0 || bytes > 16)) {
    throw new ThetisError('invalid-argument', 'Function cut_ipv6 cuts from 0 to 16 bytes');
  }
  const bits = BigInt(8 * (address >> 32n === 0xffffn ? ofMapped : ofIpv6));
  return formatIpv6((address >> bits) << bits);
});

const keptIf = (arg: Expr, isKept: boolean, type: DataType): Expr => (isKept ? arg : castTo(arg, type));

export const NETWORKS = [
  scalar(
    'ipv4_cidr_to_range(ipv4, int) -> struct<min, max>',
    'The first and last address of the network with a prefix of this length',
    range('$0', IPV4),
    { bind: (args, { self }) => self(args, rangeType(IPV4)) },
  ),
  scalar(
    'ipv6_cidr_to_range(any, int) -> struct<min, max>',
    'The same for an IPV6, its text or its 16 bytes',
    (call) => range(firstAddress(call), IPV6),
    {
      bind(args, { self }) {
        const address = nth(args, 0);
        return self([keptIf(address, address.type.kind === 'varbinary', IPV6), nth(args, 1)], rangeType(IPV6));
      },
    },
  ),
  scalar(
    'is_ip_address_in_range(any, text) -> boolean',
    "Whether an address, or its text, is in a network of its own version, such as `'10.0.0.0/8'`",
    ({ args }) => (isAddress(nth(args, 0).type) ? isInNetwork(nth(args, 0).type) : isTextInNetwork('$0', '$1')),
    { bind: (args, { self }) => self(args.map((arg) => keptIf(arg, isAddress(arg.type), STRING))) },
  ),
  scalar(
    'cut_ipv6(ipv6, int, int) -> text',
    'The text of an address with its last bytes zeroed. The second count is for a mapped IPv4 address',
    cut('$0', '$1', '$2'),
  ),
];
