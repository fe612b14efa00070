/** A far match at this distance marks the end. */
const FAR = 16384;
const SHORT_COPY = 24;

let output = new Uint8Array(0);

/**
 * A block of LZO1X. Its instructions copy earlier output, and then up to 3 literals. What one below 16 means depends on
 * how many literals came just before it. The result is valid until the next call.
 */
export function unlzo(input: Uint8Array, mostBytes: number): Uint8Array {
  if (output.length < mostBytes) output = new Uint8Array(mostBytes);
  const out = output;
  let [from, to, literals] = [0, 0, 0];

  const next = (): number => {
    if (from >= input.length) throw new Error('it ends too early');
    return input[from++] ?? 0;
  };
  /** A length of 0 goes on in the next bytes. */
  const lengthIn = (code: number, mask: number): number => {
    let length = code & mask;
    if (length > 0) return length;
    let byte = next();
    for (length = mask; byte === 0; byte = next()) length += 255;
    return length + byte;
  };
  const copyLiterals = (count: number): void => {
    if (from + count > input.length) throw new Error('it ends too early');
    if (to + count > mostBytes) throw new Error('it holds more than it may');
    if (count > SHORT_COPY) out.set(input.subarray(from, from + count), to);
    else for (let at = 0; at < count; at++) out[to + at] = input[from + at] ?? 0;
    from += count;
    to += count;
    literals = count;
  };

  if ((input[0] ?? 0) > 17) copyLiterals(next() - 17);
  for (;;) {
    const code = next();
    let length: number;
    let distance: number;
    let trailing = code;
    if (code >= 64) {
      length = (code >> 5) + 1;
      distance = (next() << 3) + ((code >> 2) & 7) + 1;
    } else if (code >= 16) {
      length = lengthIn(code, code >= 32 ? 31 : 7) + 2;
      trailing = next();
      distance = ((trailing | (next() << 8)) >> 2) + (code >= 32 ? 1 : FAR + ((code & 8) << 11));
      if (code < 32 && distance === FAR) break;
    } else if (literals === 0) {
      copyLiterals(lengthIn(code, 15) + 3);
      continue;
    } else {
      length = literals < 4 ? 2 : 3;
      distance = (next() << 2) + (code >> 2) + (literals < 4 ? 1 : 2049);
    }
    if (distance > to) throw new Error('it copies from before its start');
    if (to + length > mostBytes) throw new Error('it holds more than it may');
    if (length > SHORT_COPY && distance >= length) out.copyWithin(to, to - distance, to - distance + length);
    else for (let at = to, end = to + length; at < end; at++) out[at] = out[at - distance] ?? 0;
    to += length;
    copyLiterals(trailing & 3);
  }
  if (from < input.length) throw new Error('it goes on after its end');
  return out.subarray(0, to);
}
