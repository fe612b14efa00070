import { checkVertexCount, type Path, type Position, type Shape } from './shape';

const [POINT, LINESTRING, POLYGON] = [1, 2, 3];
const HAS_SRID = 0x20000000;

function hex(size: number, write: (bytes: Buffer) => void): string {
  const bytes = Buffer.alloc(size);
  write(bytes);
  return bytes.toString('hex');
}

const integerHex = (value: number): string => hex(4, (bytes) => bytes.writeUInt32LE(value));
const coordinateHex = (value: number): string => hex(8, (bytes) => bytes.writeDoubleLE(Number(value.toFixed(13))));
const positionHex = (position: Position): string => position.map(coordinateHex).join('');
const pathHex = (path: Path): string => integerHex(path.length) + path.map(positionHex).join('');

/** Little-endian well-known binary, in hexadecimal after `\x`. Doris has it for three kinds of shape. */
export function writeWkb(shape: Shape): string | undefined {
  const start = (type: number): string => `\\x01${integerHex(type)}`;
  if (shape.kind === 'point') return start(POINT) + positionHex(shape.at);
  if (shape.kind === 'linestring') return start(LINESTRING) + pathHex(shape.path);
  if (shape.kind !== 'polygon') return undefined;
  return start(POLYGON) + integerHex(shape.rings.length) + shape.rings.map(pathHex).join('');
}

/** Past the end it reads zeros, and the final check of the length fails. */
function readBytes(bytes: Buffer): Shape | undefined {
  if (bytes[0] !== 0 && bytes[0] !== 1) return undefined;
  const little = bytes[0] === 1;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 1;
  let vertices = 0;
  const integer = (): number => ((at += 4) > bytes.length ? 0 : view.getUint32(at - 4, little));
  const double = (): number => ((at += 8) > bytes.length ? 0 : view.getFloat64(at - 8, little));
  const position = (): Position => {
    checkVertexCount(++vertices);
    return [double(), double()];
  };
  const list = <Item>(read: () => Item): Item[] => {
    const count = integer();
    // No valid shape has an empty list.
    if (count === 0) at = Infinity;
    const items: Item[] = [];
    while (items.length < count && at <= bytes.length) items.push(read());
    return items;
  };

  const header = integer();
  if (header & HAS_SRID) integer();
  const type = header & ~HAS_SRID;
  let shape: Shape | undefined;
  if (type === POINT) shape = { kind: 'point', at: position() };
  if (type === LINESTRING) shape = { kind: 'linestring', path: list(position) };
  if (type === POLYGON) shape = { kind: 'polygon', rings: list(() => list(position)) };
  return at === bytes.length ? shape : undefined;
}

/** The shape as written, not yet validated. */
export function readWkb(text: string): Shape | undefined {
  const digits = text.replace(/^\\?x/, '');
  return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits) ? readBytes(Buffer.from(digits, 'hex')) : undefined;
}
