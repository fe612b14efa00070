import { isText } from '@thetis/types';
import type { Conversion } from '../conversion';

export const BINARY_CONVERSION: Conversion = {
  owns: ({ kind }) => kind === 'varbinary',
  allows: (_, to) => isText(to),
  spell: () => 'decode($0)',
  common: () => undefined,
};
