import { callback } from '../../callback';
import { SPACE } from '../text-forms';
import { IPV4_FORM } from './ipv4';

const GROUPS = 8;
const PADDED = new RegExp(`^${SPACE}([\\da-f:.]{2,45})${SPACE}$`, 'i');
const DOTTED_TAIL = new RegExp(`(?<=:)${IPV4_FORM}$`);
const GROUP = /^[\da-f]{1,4}$/i;

/** Reads the forms of RFC 4291. `::` stands for at least one group. */
export function parseIpv6(text: string): bigint | null {
  const address = PADDED.exec(text)?.[1]?.replace(DOTTED_TAIL, dottedAsGroups);
  if (address === undefined) return null;
  const [head = [], tail, ...more] = address.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const omitted = GROUPS - head.length - (tail?.length ?? 0);
  if (more.length > 0 || (tail ? omitted < 1 : omitted !== 0)) return null;
  const groups = [...head, ...Array<string>(omitted).fill('0'), ...(tail ?? [])];
  if (!groups.every((group) => GROUP.test(group))) return null;
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`);
}

function dottedAsGroups(dotted: string): string {
  const hex = Buffer.from(dotted.split('.').map(Number)).toString('hex');
  return `${hex.slice(0, 4)}:${hex.slice(4)}`;
}

/** As `inet_ntop` writes it: the first longest run of two or more zero groups is `::`. */
export function formatIpv6(address: bigint): string {
  const bytes = Buffer.from(address.toString(16).padStart(32, '0'), 'hex');
  const prefix = address >> 32n;
  if (prefix === 0xffffn) return `::ffff:${bytes.subarray(12).join('.')}`;
  if (prefix === 0n && address > 0xffffn) return `::${bytes.subarray(12).join('.')}`;

  const groups = Array.from({ length: GROUPS }, (_, index) => bytes.readUInt16BE(index * 2).toString(16));
  let [run, longest, end] = [0, 1, 0];
  for (const [index, group] of groups.entries()) {
    run = group === '0' ? run + 1 : 0;
    if (run > longest) [longest, end] = [run, index + 1];
  }
  return end === 0 ? groups.join(':') : `${groups.slice(0, end - longest).join(':')}::${groups.slice(end).join(':')}`;
}

/** NULL for text that is no address. */
export const textToIpv6 = callback('text_to_ipv6', ['text'], 'ulargeint', parseIpv6);

export const ipv6ToText = callback('ipv6_to_text', ['ulargeint'], 'text', formatIpv6);
