const BACKSLASH = 0x5c;

const ESCAPES: Readonly<Record<string, string>> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  // These two are for LIKE to read.
  '%': '\\%',
  _: '\\_',
};

const SINGLE_QUOTED = /\\[^]|''/g;
const DOUBLE_QUOTED = /\\[^]|""/g;

interface Quoted {
  readonly text: string;
  readonly end: number;
}

/** Reads the string or backquoted name that opens at `start`, if it is ever closed. */
export function readQuoted(sql: string, start: number): Quoted | undefined {
  const quote = sql.charCodeAt(start);
  const isString = sql[start] !== '`';
  let escaped = false;
  for (let index = start + 1; index < sql.length; index++) {
    const unit = sql.charCodeAt(index);
    if (unit === quote && sql.charCodeAt(index + 1) !== quote) {
      const body = sql.slice(start + 1, index);
      return { text: escaped ? unescaped(body, sql.charAt(start)) : body, end: index + 1 };
    }
    if (unit === quote || (unit === BACKSLASH && isString)) {
      escaped = true;
      index++;
    }
  }
  return undefined;
}

function unescaped(body: string, quote: string): string {
  if (quote === '`') return body.replaceAll('``', '`');
  return body.replace(quote === "'" ? SINGLE_QUOTED : DOUBLE_QUOTED, (pair) => {
    const second = pair.charAt(1);
    return ESCAPES[second] ?? second;
  });
}
