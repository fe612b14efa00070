import { ThetisError } from '@thetis/errors';
import { type Expr, FALSE, isNull, literal, not } from '@thetis/query-tree';
import { INT, isDocument, isNumericText } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { requireComparable, unifyForComparison } from '../../conversion/comparison';
import { rewrite, scalar, type ScalarFunction, type Template } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';
import { numberKeySql } from '../../sql/number-key';

function choice(when: Expr, result: Expr, otherwise: Expr): Expr {
  const type = commonType(typesOf([result, otherwise]));
  return { kind: 'case', type, branches: [{ when, result: castTo(result, type) }], otherwise: castTo(otherwise, type) };
}

/** DuckDB's skip NULL. */
const extreme =
  (name: string): Template =>
  ({ type, args }) => {
    const keyed = markers(args).map((value) => `{'key': ${numberKeySql(value)}, 'value': ${value}}`);
    return unlessNull(markers(args), isNumericText(type) ? `${name}(${keyed.join(', ')})['value']` : `${name}($*)`);
  };

const nullIfEqual: Template = ({ type }) =>
  `CASE WHEN ${isNumericText(type) ? `${numberKeySql('$0')} = ${numberKeySql('$1')}` : '$0 = $1'} THEN NULL ELSE $0 END`;

const COMPARING: Pick<ScalarFunction, 'bind'> = {
  bind(args, { name, self }) {
    requireComparable(nth(args, 0).type, name);
    return self(args);
  },
};

/** A document is held as text, whose order is not that of its values. */
const ORDERING: Pick<ScalarFunction, 'bind'> = {
  bind(args, { name, self }) {
    const { type } = nth(args, 0);
    requireComparable(type, name);
    if (!isDocument(type)) return self(args);
    const message = `Function ${name} cannot order ${type.kind}. Cast it to a type such as BIGINT or STRING`;
    throw new ThetisError('invalid-argument', message);
  },
};

export const CONDITIONAL = [
  rewrite('if(boolean, any, any) -> T', 'The second argument if the first is true, else the third', (args) =>
    choice(nth(args, 0), nth(args, 1), nth(args, 2)),
  ),
  scalar('coalesce(T...) -> T', 'The first argument that is not NULL', 'coalesce($*)'),
  rewrite('ifnull|nvl(T, T) -> T', 'The first argument, or the second if it is NULL', (args, { call }) =>
    call('coalesce', ...args),
  ),
  scalar('nullif(T, T) -> T', 'NULL if the two are equal, else the first', nullIfEqual, COMPARING),
  scalar('greatest(T...) -> T', 'The largest argument; NULL if any is', extreme('greatest'), ORDERING),
  scalar('least(T...) -> T', 'The smallest argument; NULL if any is', extreme('least'), ORDERING),
  rewrite(
    'field(any, any...) -> int',
    'The position of the first argument among the others, or 0',
    (args, { session }) => {
      const [operand, ...values] = unifyForComparison(args, session.timeZone);
      const branches = values.map((when, index) => ({ when, result: literal(INT, String(index + 1)) }));
      return { kind: 'case', type: INT, operand, branches, otherwise: literal(INT, '0') };
    },
  ),
  rewrite('isnull|is_null_pred(any) -> boolean', '`x IS NULL`', (args) => isNull(nth(args, 0))),
  rewrite('is_not_null_pred(any) -> boolean', '`x IS NOT NULL`', (args) => not(isNull(nth(args, 0)))),
  scalar('null_or_empty(text) -> boolean', 'Whether text is NULL or empty', `coalesce($0, '') = ''`),
  scalar('not_null_or_empty(text) -> boolean', 'Whether text is neither NULL nor empty', `coalesce($0, '') <> ''`),
  rewrite('ignore(any...) -> boolean', 'False, whatever the arguments are', () => FALSE),
  scalar(
    'assert_true(boolean, text) -> boolean',
    'True; an error with the text if the condition is false or NULL',
    `CASE WHEN $0 THEN true ELSE error(coalesce($1, 'assert_true failed')) END`,
  ),
  scalar('nullable(any) -> same', 'The argument itself', '$0'),
  scalar(
    'non_nullable(any) -> same',
    'The argument; an error if it is NULL',
    `coalesce($0, error('non_nullable met a NULL'))`,
  ),
];
