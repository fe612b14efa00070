import { type DataType, IPV6, isAddress, isInteger, isText, STRING } from '@thetis/types';
import { tryCast } from '../../sql/fragments';
import type { Conversion } from '../conversion';
import { ipv4ToIpv6, ipv4ToText, textToIpv4 } from './ipv4';
import { ipv6ToText, textToIpv6 } from './ipv6';

export const ADDRESS_CONVERSION: Conversion = {
  owns: isAddress,
  allows: (from, to) =>
    isText(from) ||
    isText(to) ||
    (from.kind === 'ipv4' && (to.kind === 'ipv6' || isInteger(to))) ||
    (isInteger(from) && to.kind === 'ipv4'),
  spell(from, to) {
    if (isText(from)) return to.kind === 'ipv4' ? textToIpv4('$0') : textToIpv6('$0');
    if (isText(to)) return from.kind === 'ipv4' ? ipv4ToText('$0') : ipv6ToText('$0');
    return to.kind === 'ipv6' ? ipv4ToIpv6('$0') : tryCast('$0', to);
  },
  common: (a, b) => (isText(a) || isText(b) ? STRING : widerAddress(a, b)),
  // As addresses, so that '10.0.0.9' is below '10.0.0.10'.
  compared: (a, b) => (isText(a) ? b : isText(b) ? a : widerAddress(a, b)),
};

const widerAddress = (a: DataType, b: DataType): DataType | undefined =>
  isAddress(a) && isAddress(b) ? IPV6 : undefined;
