import { useAnswers } from './answers';

const { answers, refusals } = useAnswers(
  'CREATE TABLE places (k INT, shape STRING)',
  `INSERT INTO places VALUES (1, st_point(5, 5)), (2, st_point(0, 5)), (3, st_circle(1, 2, 30)), (4, 'POINT (5 5)'), (5, NULL)`,
);

const shape = (text: string) => `st_geomfromtext('${text}')`;
const ring = (x0: number, y0: number, x1: number, y1: number) =>
  `(${x0} ${y0}, ${x1} ${y0}, ${x1} ${y1}, ${x0} ${y1}, ${x0} ${y0})`;
const box = (...corners: Parameters<typeof ring>) => shape(`POLYGON (${ring(...corners)})`);
const line = (path: string) => shape(`LINESTRING (${path})`);
const SQUARE = box(0, 0, 10, 10);
const FRAME = shape(`POLYGON (${ring(0, 0, 10, 10)}, ${ring(4, 4, 6, 6)})`);
const PAIR = shape(`MULTIPOLYGON ((${ring(0, 0, 1, 1)}), (${ring(2, 2, 3, 3)}))`);
const relate = (a: string, b: string) => `st_intersects(${a}, ${b}), st_touches(${a}, ${b}), st_contains(${a}, ${b})`;

answers(
  'making and reading shapes',
  String.raw`
  st_astext(st_point(0.33333333333333333, -0.00001)) => POINT (0.333333333333333 -1e-05)
  st_point(1, -0.00001) = ${shape('point(1.0 -1e-5)')}, st_point(181, 0), st_point(0, NULL) => 1|NULL|NULL
  st_x(st_point(24.7, -56.7)), st_y(st_point(24.7, -56.7)), st_x(${SQUARE}), st_y('@POINT(1 91)') => 24.7|-56.7|NULL|NULL
  st_astext(shape) FROM places ORDER BY k => POINT (5 5);POINT (0 5);CIRCLE ((1 2), 30);NULL;NULL
  st_astext(${shape('POLYGON ((0 0, 0 1, 0 1, 1 1, 0 0))')}) => POLYGON ((1 1, 0 1, 0 0, 1 1))
  ${shape('POLYGON ((0 0, 1 1, 0 1, 1 0, 0 0))')}, ${shape('POLYGON ((0 0, 1 0, 1 1, 0 1))')}, ${line('1 1, 1 1')} => NULL|NULL|NULL
  ${shape(`POLYGON (${ring(0, 0, 1, 1)}, ${ring(2, 2, 3, 3)})`)}, st_polygon('POINT (1 1)'), st_circle(0, 0, -1) => NULL|NULL|NULL
  ${shape(`MULTIPOLYGON ((${ring(0, 0, 1, 1)}), (${ring(1, 0, 2, 1)}))`)} => NULL
  st_numgeometries(${shape(`MULTIPOLYGON ((${ring(0, 0, 1, 1)}), (${ring(1, 1, 2, 2)}))`)}) => 2
  st_geometrytype(${PAIR}), st_numpoints(${PAIR}), st_xmin(st_geometries(${PAIR})[2]), st_ymax(${PAIR}) => ST_MULTIPOLYGON|10|2|3
  st_isclosed(${line('0 0, 1 1, 0 0')}), st_isclosed(${line('0 0, 1 1')}), st_isclosed(${SQUARE}) => 1|0|NULL
  st_asbinary(st_point(1, 2)), st_asbinary(${PAIR}) => \x0101000000000000000000f03f0000000000000040|NULL
  st_astext(st_geomfromwkb('00000000013FF00000000000004000000000000000')), st_geomfromwkb('0102000000ffffffff') => POINT (1 2)|NULL`,
);

answers(
  'measures',
  `
  round(st_distance_sphere(0, 0, 1, 0), 4), round(st_angle_sphere(0, 0, 45, 45), 9), st_distance_sphere(0, 91, 0, 0) => 111195.1012|60|NULL
  round(st_area_square_km(${box(0, 0, 1, 1)}), 5), round(st_area_square_meters(st_circle(0, 0, 1)), 6) => 12364.03657|3.141593
  round(st_area_square_km(${box(0, 0, 90, 90)}) / pow(6371.01, 2) / pi(), 9), st_area_square_km(${PAIR}) => 0.5|NULL
  round(st_length(${line('0 0, 1 0, 1 1')}), 3), round(st_length(st_circle(0, 0, 100)), 3) => 222390.202|628.319
  round(st_distance(st_point(2, 2), ${line('0 0, 10 0')}), 3), st_distance(${SQUARE}, ${box(1, 1, 2, 2)}) => 222390.202|0
  round(st_distance(st_circle(0, 0, 195), st_point(1, 0))) => 111000
  round(st_angle(st_point(0, 0), st_point(1, 0), st_point(0, 1)), 9), st_angle(st_point(0, 0), st_point(0, 0), st_point(0, 1)) => 0.785474322|NULL
  st_azimuth(st_point(1, 0), st_point(0, 0)), st_azimuth(st_point(-30, 0), st_point(150, 0)) => 4.71238898038469|NULL`,
);

answers(
  'whether shapes intersect, touch and contain',
  `
  st_contains(${SQUARE}, shape), st_disjoint(${SQUARE}, shape) FROM places ORDER BY k => 1|0;0|0;0|0;NULL|NULL;NULL|NULL
  ${relate(FRAME, 'st_point(5, 5)')} => 0|0|0
  ${relate(SQUARE, 'st_point(5, 10)')} => 1|1|0
  ${relate(SQUARE, line('2 2, 10 5'))} => 1|0|1
  ${relate(SQUARE, line('10 5, 15 5'))} => 1|1|0
  ${relate(SQUARE, line('2 0, 8 0'))} => 1|1|0
  ${relate(FRAME, line('1 5, 9 5'))} => 1|0|0
  ${relate(SQUARE, SQUARE)} => 1|0|1
  ${relate(SQUARE, box(0, 0, 5, 5))} => 1|0|1
  ${relate(SQUARE, box(10, 2, 12, 4))} => 1|1|0
  ${relate(FRAME, box(4, 4, 6, 6))} => 1|1|0
  ${relate(FRAME, box(3, 3, 7, 7))} => 1|0|0
  ${relate(SQUARE, PAIR)} => 1|0|1
  ${relate(PAIR, box(1, 1, 2, 2))} => 1|1|0
  ${relate(line('0 0, 2 0, 2 2'), line('2 1, 5 1'))} => 1|1|0
  ${relate(line('0 0, 2 0, 2 2'), line('1 1, 5 1'))} => 1|0|0
  ${relate('st_circle(12, 5, 2)', SQUARE)} => 1|1|0
  st_contains(st_circle(0, 0, 112000), st_point(1, 0)), st_contains(st_circle(0, 0, 111000), st_point(1, 0)) => 1|0
  st_contains(${box(170, -5, -170, 5)}, st_point(179, 0)), st_contains(${box(170, -5, -170, 5)}, st_point(0, 0)) => 1|0`,
);

refusals(`st_geomfromtext(concat('LINESTRING (', repeat('0 0, 1 1, ', 1000), '2 2)')) => at most 2000 vertices`);

answers(
  'st_within',
  `st_within(st_point(5, 5), ${SQUARE}), st_within(st_point(0, 5), ${SQUARE}), st_within(${SQUARE}, ${box(2, 2, 8, 8)}), st_within(st_point(5, 5), NULL) => 1|0|0|NULL`,
);
