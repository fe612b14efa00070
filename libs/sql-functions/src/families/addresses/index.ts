import type { Families } from '../../definition';
import { ADDRESS_CONVERSIONS } from './conversion';
import { NETWORKS } from './network';

export const ADDRESS_FAMILIES: Families = { 'IP addresses': [...ADDRESS_CONVERSIONS, ...NETWORKS] };
