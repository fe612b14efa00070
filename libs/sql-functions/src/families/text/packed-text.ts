import { INTEGER_BITS, type IntegerKind, isInteger } from '@thetis/types';
import { nth } from '../../arguments';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { largeintOfHex, textOfBytes } from '../../sql/bytes';

// A packed text is its bytes, padded with zeros on the right, and then seven bits for their number. So it keeps its order.
const LENGTH_FACTOR = 128;

const capacity = (kind: IntegerKind): number => INTEGER_BITS[kind] / 8 - 1;

function packing(kind: IntegerKind): ScalarFunction {
  const [name, most] = [`encode_as_${kind}`, capacity(kind)];
  const bytes = largeintOfHex(`lpad(rpad(hex($0), ${2 * most}, '0'), 32, '0')`);
  const refusal = `error('${name} takes a text of at most ${most} bytes')`;
  return scalar(
    `${name}(text) -> ${kind}`,
    `A text of up to ${most} byte${most > 1 ? 's' : ''} as an integer that sorts as it does`,
    `CASE WHEN strlen($0) > ${most} THEN ${refusal} ELSE ${bytes} * ${LENGTH_FACTOR} + strlen($0) END`,
  );
}

function unpacked({ args }: Spelling): string {
  const { type } = nth(args, 0);
  const most = capacity(isInteger(type) ? type.kind : 'bigint');
  const packed = 'CAST($0 AS HUGEINT)';
  const digits = `left(lpad(hex(${packed} // ${LENGTH_FACTOR}), ${2 * most}, '0'), CAST(${packed} % ${LENGTH_FACTOR} AS INTEGER) * 2)`;
  const refusal = `error('decode_as_varchar takes only what encode_as_smallint and its like give')`;
  return `CASE WHEN $0 < 0 OR ${packed} % ${LENGTH_FACTOR} > ${most} THEN ${refusal} ELSE ${textOfBytes(`unhex(${digits})`)} END`;
}

export const PACKED_TEXT = [
  ...(['smallint', 'int', 'bigint', 'largeint'] as const).map(packing),
  scalar('decode_as_varchar(integer) -> text', 'The text that an `encode_as_…` function packed', unpacked),
];
