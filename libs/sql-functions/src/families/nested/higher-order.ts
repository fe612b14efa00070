import { arrayOf } from '@thetis/types';
import { nth } from '../../arguments';
import { scalar, type Template } from '../../definition';
import { markers } from '../../sql/fragments';
import { ifEquallyLong } from './list-sql';

const mapped: Template = ({ args }) => {
  const arrays = markers(args).slice(1);
  const items = arrays.length > 1 ? ifEquallyLong(arrays, 'a lambda', `list_zip(${arrays.join(', ')})`) : '$1';
  return `list_transform(${items}, $0)`;
};

export const HIGHER_ORDER = [
  scalar('array_map(lambda, array...) -> array', 'The lambda applied to the elements at each position', mapped, {
    bind: (args, { self }) => self(args, arrayOf(nth(args, 0).type)),
  }),
];
