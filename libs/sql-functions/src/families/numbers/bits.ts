import { INTEGER_BITS, isInteger } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';

/** The arguments and the result take the widest of their types. */
export const ON_INTEGERS: Pick<ScalarFunction, 'bind'> = {
  bind(args, { self }) {
    const type = commonType(typesOf(args));
    return self(
      args.map((arg) => castTo(arg, type)),
      type,
    );
  },
};

const WORD = 2n ** 64n;

/** DuckDB shifts the sign in, and fails where bits fall out. So the 64 bits are shifted inside 128, without a sign. */
function shift(name: string, operator: '<<' | '>>', summary: string): ScalarFunction {
  const bits = `((CAST($0 AS HUGEINT) & ${WORD - 1n}) ${operator} $1)`;
  const signed = `((${bits} + ${WORD / 2n}) & ${WORD - 1n}) - ${WORD / 2n}`;
  const sql = unlessNull(['$0', '$1'], `CASE WHEN $1 BETWEEN 0 AND 63 THEN ${signed} ELSE 0 END`);
  return scalar(`${name}(bigint, bigint) -> bigint`, `${summary}; 0 unless the distance is from 0 to 63`, sql);
}

function testBits({ args }: Spelling): string {
  const { type } = nth(args, 0);
  const last = (isInteger(type) ? INTEGER_BITS[type.kind] : 0) - 1;
  const tests = markers(args)
    .slice(1)
    .map((position) => `CASE WHEN ${position} BETWEEN 0 AND ${last} THEN ($0 >> ${position}) & 1 ELSE 0 END`);
  return unlessNull(markers(args), tests.join(' & '));
}

export const BITS = [
  scalar('bitand(integer, integer) -> integer', '`a & b`', '$0 & $1', ON_INTEGERS),
  scalar('bitor(integer, integer) -> integer', '`a | b`', '$0 | $1', ON_INTEGERS),
  scalar('bitxor(integer, integer) -> integer', '`a ^ b`', 'xor($0, $1)', ON_INTEGERS),
  scalar('bitnot(integer) -> same', '`~a`', '~$0'),
  scalar('bit_count(integer) -> smallint', 'The number of bits that are set', ({ args }) =>
    // DuckDB counts in a TINYINT, which 128 overflows.
    nth(args, 0).type.kind === 'largeint' ? 'CAST(bit_count($0 & -2) AS SMALLINT) + ($0 & 1)' : 'bit_count($0)',
  ),
  shift('bit_shift_left', '<<', 'Shifts 64 bits to the left'),
  shift('bit_shift_right', '>>', 'Shifts 64 bits to the right, with zeros coming in'),
  scalar(
    'bit_test|bit_test_all(integer, integer...) -> tinyint',
    '1 if the bits at all these positions are set, counting from 0 at the right',
    testBits,
    { bind: (args, { self }) => self(args.map((arg) => castTo(arg, commonType(typesOf(args))))) },
  ),
  scalar('xor(boolean, boolean) -> boolean', '`a XOR b`', '$0 <> $1'),
];
