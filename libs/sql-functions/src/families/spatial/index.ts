import { nth } from '../../arguments';
import { callback, type CallbackType } from '../../callback';
import { type Families, rewrite, scalar, type ScalarFunction } from '../../definition';
import { using } from '../../sql/fragments';
import { angle, area, azimuth, distance, extent, length } from './measures';
import { contains, intersects, touches } from './relations';
import { EARTH_RADIUS, isClosed, pathsOf, type Position, type Shape } from './shape';
import { coordinateSql, decodeShape, encodeShape, isOnEarthSql, pointSql, remembering } from './stored-form';
import { validShape } from './validity';
import { readWkb, writeWkb } from './wkb';
import { readWkt, writeWkt } from './wkt';

/** What a callback gives for a result type. */
type Answer<Result extends CallbackType> = ReturnType<Parameters<typeof callback<[], Result>>[3]>;

/** A template for a function of one shape. Any other text gives NULL. */
function ofShape<Result extends CallbackType>(
  name: string,
  result: Result,
  run: (shape: Shape) => Answer<Result>,
): string {
  return callback(name, ['text'], result, (text) => {
    const shape = decodeShape(text);
    return shape ? run(shape) : null;
  })('$0');
}

function ofPair<Result extends CallbackType>(
  name: string,
  result: Result,
  run: (a: Shape, b: Shape) => Answer<Result>,
): string {
  return callback(name, ['text', 'text'], result, (first, second) => {
    const [a, b] = [decodeShape(first), decodeShape(second)];
    return a && b ? run(a, b) : null;
  })('$0', '$1');
}

function positionOf(text: string): Position | undefined {
  const shape = decodeShape(text);
  return shape?.kind === 'point' ? shape.at : undefined;
}

const stored = (shape: Shape | undefined): string | null => (shape ? encodeShape(shape) : null);

const shapeOfWkt = remembering(readWkt);
const shapeOfWkb = remembering(readWkb);

const fromWkt = (kind?: Shape['kind']): string =>
  callback(`st_${kind ?? 'shape'}_from_text`, ['text'], 'text', (text) => {
    const shape = shapeOfWkt(text);
    return kind === undefined || shape?.kind === kind ? stored(shape) : null;
  })('$0');

const fromWkb = callback('st_from_wkb', ['text'], 'text', (text) => stored(shapeOfWkb(text)));

const circle = callback('st_circle', ['double', 'double', 'double'], 'text', (x, y, radius) =>
  stored(validShape({ kind: 'circle', at: [x, y], radius })),
);

const angleAt = callback('st_angle', ['text', 'text', 'text'], 'double', (...points) => {
  const [first, corner, last] = points.map(positionOf);
  return first && corner && last ? angle(first, corner, last) : null;
});

const partsOf = (shape: Shape): Shape[] =>
  shape.kind === 'multipolygon' ? shape.polygons.map((rings) => ({ kind: 'polygon', rings })) : [shape];

const bound = (axis: 'x' | 'y', end: 'min' | 'max'): ScalarFunction =>
  scalar(
    `st_${axis}${end}(text) -> double`,
    `The ${end === 'min' ? 'least' : 'greatest'} ${axis === 'x' ? 'longitude' : 'latitude'} of a shape's vertices`,
    ofShape(`st_${axis}${end}`, 'double', (shape) => extent(shape, axis === 'x' ? 0 : 1)?.[end] ?? null),
  );

/** The radians between two positions, by the haversine formula. */
const ARC = using(
  'p',
  '[$0, $1, $2, $3]',
  `CASE WHEN ${isOnEarthSql('p[1]', 'p[2]')} AND ${isOnEarthSql('p[3]', 'p[4]')} THEN 2 * asin(sqrt(least(1, ` +
    'pow(sin((radians(p[4]) - radians(p[2])) / 2), 2) + ' +
    'pow(sin((radians(p[3]) - radians(p[1])) / 2), 2) * cos(radians(p[2])) * cos(radians(p[4]))))) END',
);

const AREA = ofShape('st_area', 'double', area);
const INTERSECTS = ofPair('st_intersects', 'boolean', intersects);

const MAKING = [
  scalar('st_point(double, double) -> text', 'The point at a longitude and a latitude', pointSql('$0', '$1')),
  scalar(
    'st_circle(double, double, double) -> text',
    'The circle around a longitude and a latitude, with a radius in metres',
    circle('$0', '$1', '$2'),
  ),
  scalar('st_geometryfromtext|st_geomfromtext(text) -> text', 'The shape that well-known text describes', fromWkt()),
  scalar(
    'st_linefromtext|st_linestringfromtext(text) -> text',
    'The line that well-known text describes',
    fromWkt('linestring'),
  ),
  scalar(
    'st_polygon|st_polyfromtext|st_polygonfromtext(text) -> text',
    'The polygon that well-known text describes',
    fromWkt('polygon'),
  ),
  scalar(
    'st_geometryfromwkb|st_geomfromwkb(text) -> text',
    'The shape that well-known binary, in hexadecimal, describes',
    fromWkb('$0'),
  ),
];

const READING = [
  scalar('st_astext|st_aswkt(text) -> text', 'A shape as well-known text', ofShape('st_astext', 'text', writeWkt)),
  scalar(
    'st_asbinary(text) -> text',
    'A point, line or polygon as well-known binary, in hexadecimal',
    ofShape('st_asbinary', 'text', (shape) => writeWkb(shape) ?? null),
  ),
  scalar('st_x(text) -> double', 'The longitude of a point', coordinateSql('$0', 'x')),
  scalar('st_y(text) -> double', 'The latitude of a point', coordinateSql('$0', 'y')),
  bound('x', 'min'),
  bound('x', 'max'),
  bound('y', 'min'),
  bound('y', 'max'),
  scalar(
    'st_geometrytype(text) -> text',
    'The kind of a shape, such as `ST_POINT`',
    ofShape('st_geometrytype', 'text', ({ kind }) => `ST_${kind.toUpperCase()}`),
  ),
  scalar(
    'st_geometries(text) -> array<string>',
    'The polygons of a multipolygon, or any other shape alone',
    ofShape('st_geometries', 'text[]', (shape) => partsOf(shape).map(encodeShape)),
  ),
  scalar(
    'st_numgeometries(text) -> bigint',
    'The number of polygons in a multipolygon, or 1 for any other shape',
    ofShape('st_numgeometries', 'int', (shape) => partsOf(shape).length),
  ),
  scalar(
    'st_numpoints(text) -> bigint',
    'The number of vertices, with the one that closes each ring. -1 for a circle',
    ofShape('st_numpoints', 'int', (shape) => (shape.kind === 'circle' ? -1 : pathsOf(shape).flat().length)),
  ),
  scalar(
    'st_isclosed(text) -> boolean',
    'Whether a line ends where it starts',
    ofShape('st_isclosed', 'boolean', (shape) => (shape.kind === 'linestring' ? isClosed(shape.path) : null)),
  ),
];

const MEASURING = [
  scalar(
    'st_distance_sphere(double, double, double, double) -> double',
    'The metres between two places, each a longitude and a latitude',
    `${ARC} * ${EARTH_RADIUS}`,
  ),
  scalar(
    'st_angle_sphere(double, double, double, double) -> double',
    'The degrees of arc between two places, each a longitude and a latitude',
    `degrees(${ARC})`,
  ),
  scalar(
    'st_distance(text, text) -> double',
    'The least metres between two shapes',
    ofPair('st_distance', 'double', distance),
  ),
  scalar(
    'st_length(text) -> double',
    'The length or perimeter of a shape, in metres',
    ofShape('st_length', 'double', length),
  ),
  scalar('st_area_square_meters(text) -> double', 'The area of a shape, in square metres', AREA),
  scalar('st_area_square_km(text) -> double', 'The area of a shape, in square kilometres', `${AREA} / 1000000`),
  scalar(
    'st_angle(text, text, text) -> double',
    'The clockwise angle at the second point, from the first to the third, in radians',
    angleAt('$0', '$1', '$2'),
  ),
  scalar(
    'st_azimuth(text, text) -> double',
    'The direction from one point to another, in radians clockwise from north',
    ofPair('st_azimuth', 'double', (a, b) => (a.kind === 'point' && b.kind === 'point' ? azimuth(a.at, b.at) : null)),
  ),
];

const COMPARING = [
  scalar(
    'st_contains(text, text) -> boolean',
    'Whether the first shape contains the second',
    ofPair('st_contains', 'boolean', contains),
  ),
  rewrite('st_within(text, text) -> boolean', 'Whether the second shape contains the first', (args, { call }) =>
    call('st_contains', nth(args, 1), nth(args, 0)),
  ),
  scalar('st_intersects(text, text) -> boolean', 'Whether two shapes have a point in common', INTERSECTS),
  scalar('st_disjoint(text, text) -> boolean', 'Whether two shapes have no point in common', `NOT ${INTERSECTS}`),
  scalar(
    'st_touches(text, text) -> boolean',
    'Whether two shapes meet, but their interiors do not',
    ofPair('st_touches', 'boolean', touches),
  ),
];

export const SPATIAL_FAMILIES: Families = { Spatial: [...MAKING, ...READING, ...MEASURING, ...COMPARING] };
