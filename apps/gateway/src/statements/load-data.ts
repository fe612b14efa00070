import { unsupported } from '@thetis/errors';

export function loadData(): never {
  throw unsupported('LOAD DATA');
}
