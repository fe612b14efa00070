import type { Families } from '../../definition';
import { DIGESTS } from './digest';
import { ENCRYPTION } from './encryption';
import { HASHES } from './hash';

export const HASH_FAMILIES: Families = {
  'Hashes and digests': [...HASHES, ...DIGESTS],
  Encryption: ENCRYPTION,
};
