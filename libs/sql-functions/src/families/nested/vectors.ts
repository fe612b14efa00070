import { scalar, type ScalarFunction } from '../../definition';
import { unlessNull } from '../../sql/fragments';
import { hasNull, ifEquallyLong, withoutNulls } from '../../sql/lists';
import { once } from './once';

type Formula = (a: string, b: string) => string;

/**
 * As in Doris, a NULL vector or coordinate is an error. DuckDB's functions also fail on one in a row that a condition has
 * dropped, unless they get a fresh copy.
 */
function measure(names: string, summary: string, formula: Formula): ScalarFunction {
  const [name = names] = names.split('|');
  return scalar(
    `${names}(array<float>, array<float>) -> float`,
    summary,
    once(
      (
        _,
        a,
        b,
      ) => `CASE WHEN NOT ${hasNull(a)} AND NOT ${hasNull(b)} THEN ${ifEquallyLong([a, b], name, formula(withoutNulls(a), withoutNulls(b)))}
      ELSE error('The vectors of ${name} must not be or hold NULL') END`,
    ),
  );
}

const innerProduct: Formula = (a, b) => `list_inner_product(${a}, ${b})`;

const cosine =
  (name: string, withoutDirection: number): Formula =>
  (a, b) =>
    `CASE WHEN ${innerProduct(a, a)} = 0 OR ${innerProduct(b, b)} = 0 THEN ${withoutDirection} ELSE list_${name}(${a}, ${b}) END`;

const crossProduct = once((_, a, b) => {
  const minor = (i: number, j: number): string => `${a}[${i}] * ${b}[${j}] - ${a}[${j}] * ${b}[${i}]`;
  const isSpatial = (vector: string): string => `len(${vector}) = 3 AND NOT ${hasNull(vector)}`;
  return unlessNull(
    [a, b],
    `CASE WHEN ${isSpatial(a)} AND ${isSpatial(b)} THEN [${minor(2, 3)}, ${minor(3, 1)}, ${minor(1, 2)}]
      ELSE error('The vectors of array_cross_product must have three numbers each') END`,
  );
});

export const VECTORS = [
  measure(
    'l1_distance',
    'The sum of the absolute differences',
    (a, b) => `coalesce(list_sum(list_transform(list_zip(${a}, ${b}), lambda pair: abs(pair[1] - pair[2]))), 0)`,
  ),
  measure(
    'l2_distance|l2_distance_approximate',
    'The Euclidean distance, always exact',
    (a, b) => `list_distance(${a}, ${b})`,
  ),
  measure('inner_product|inner_product_approximate', 'The sum of the products, always exact', innerProduct),
  measure('cosine_similarity', 'The cosine of the angle; 0 for a vector of zeros', cosine('cosine_similarity', 0)),
  measure('cosine_distance', '1 less the cosine of the angle; 2 for a vector of zeros', cosine('cosine_distance', 2)),
  scalar(
    'array_cross_product|cross_product(array<float>, array<float>) -> array<float>',
    'The cross product in three dimensions',
    crossProduct,
  ),
];
