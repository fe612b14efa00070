import { checkVertexCount, type Path, type Position, type Rings, type Shape } from './shape';

/** The shortest exact digits, with an exponent below 0.0001, as C and the engine write them. */
export function numberText(value: number): string {
  if (value === 0 || Math.abs(value) >= 1e-4) return String(value);
  return value.toExponential().replace(/e-(\d)$/, 'e-0$1');
}

/** Well-known text, with each number rounded to `digits` significant ones. 17 are exact. */
export function writeWkt(shape: Shape, digits = 15): string {
  const number = (value: number): string => numberText(Number(value.toPrecision(digits)));
  const list = (items: readonly string[]): string => `(${items.join(', ')})`;
  const path = (positions: Path): string => list(positions.map((position) => position.map(number).join(' ')));
  const rings = (paths: Rings): string => list(paths.map(path));
  switch (shape.kind) {
    case 'point':
      return `POINT ${path([shape.at])}`;
    case 'circle':
      return `CIRCLE ${list([path([shape.at]), number(shape.radius)])}`;
    case 'linestring':
      return `LINESTRING ${path(shape.path)}`;
    case 'polygon':
      return `POLYGON ${rings(shape.rings)}`;
    case 'multipolygon':
      return `MULTIPOLYGON ${list(shape.polygons.map(rings))}`;
  }
}

const WORD = /[a-z]+/iy;
const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?(?=[\s,)])/iy;
const SPACE = /\s*/y;
const [OPEN, COMMA, CLOSE, END] = [/\(/y, /,/y, /\)/y, /$/y];

/** After a mistake it reads on harmlessly, and `finished` is false. */
class WktReader {
  private at = 0;
  private vertices = 0;
  private failed = false;

  constructor(private readonly text: string) {}

  private take(token: RegExp): string | undefined {
    if (this.failed) return undefined;
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    token.lastIndex = SPACE.lastIndex;
    const found = token.exec(this.text)?.[0];
    if (found !== undefined) this.at = token.lastIndex;
    return found;
  }

  expect(token: RegExp): string {
    const found = this.take(token);
    if (found === undefined) this.failed = true;
    return found ?? '';
  }

  finished = (): boolean => this.take(END) !== undefined;

  enclosed<Item>(read: () => Item): Item {
    this.expect(OPEN);
    const item = read();
    this.expect(CLOSE);
    return item;
  }

  list<Item>(read: () => Item): Item[] {
    return this.enclosed(() => {
      const items = [read()];
      while (this.take(COMMA)) items.push(read());
      return items;
    });
  }

  number = (): number => Number(this.expect(NUMBER));

  position = (): Position => {
    checkVertexCount(++this.vertices);
    return [this.number(), this.number()];
  };

  path = (): Path => this.list(this.position);
  rings = (): Rings => this.list(this.path);
}

function readShape(reader: WktReader, withCircles: boolean): Shape | undefined {
  const kind = reader.expect(WORD).toLowerCase();
  if (kind === 'point') return { kind, at: reader.enclosed(reader.position) };
  if (kind === 'linestring') return { kind, path: reader.path() };
  if (kind === 'polygon') return { kind, rings: reader.rings() };
  if (kind === 'multipolygon') return { kind, polygons: reader.list(reader.rings) };
  if (kind !== 'circle' || !withCircles) return undefined;
  return reader.enclosed<Shape>(() => {
    const at = reader.enclosed(reader.position);
    reader.expect(COMMA);
    return { kind, at, radius: reader.number() };
  });
}

/** The shape as written, not yet validated. Doris writes circles, but does not read them. */
export function readWkt(text: string, withCircles = false): Shape | undefined {
  const reader = new WktReader(text);
  const shape = readShape(reader, withCircles);
  return reader.finished() ? shape : undefined;
}
