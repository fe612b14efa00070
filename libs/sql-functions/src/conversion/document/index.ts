import { isDocument, isText } from '@thetis/types';
import type { Conversion } from '../conversion';

export const DOCUMENT_CONVERSION: Conversion = {
  owns: isDocument,
  allows: (_, to) => isText(to),
  spell: () => '$0',
  common: () => undefined,
};
