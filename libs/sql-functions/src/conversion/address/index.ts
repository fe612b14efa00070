import { isAddress, isText } from '@thetis/types';
import type { Conversion } from '../conversion';

export const ADDRESS_CONVERSION: Conversion = {
  owns: isAddress,
  allows: (_, to) => isText(to),
  spell: () => 'CAST($0 AS VARCHAR)',
  common: () => undefined,
};
