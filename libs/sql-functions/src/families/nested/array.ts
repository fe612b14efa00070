import { arrayOf } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { commonType } from '../../conversion/common-type';
import { scalar } from '../../definition';

export const ARRAYS = [
  scalar('array([T...]) -> array<T>', 'An array of the arguments. Also written `[a, b]`', '[$*]', {
    bind: (args, { self }) => self(args, arrayOf(commonType(typesOf(args)))),
  }),
  scalar('array_map(lambda, array) -> array', 'The lambda applied to each element', 'list_transform($1, $0)', {
    bind: (args, { self }) => self(args, arrayOf(nth(args, 0).type)),
  }),
];
