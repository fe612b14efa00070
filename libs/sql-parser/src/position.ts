/** Both count from 1. A column counts characters, not UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export function positionOf(sql: string, offset: number): Position {
  let line = 1;
  let column = 1;
  for (let index = 0; index < Math.min(offset, sql.length); index++) {
    const unit = sql.charCodeAt(index);
    if (unit === 0x0a) {
      line++;
      column = 1;
    } else if (unit < 0xdc00 || unit > 0xdfff) column++;
  }
  return { line, column };
}

/** `line 2, column 7`, for a message. */
export function placeOf(sql: string, offset: number): string {
  const { line, column } = positionOf(sql, offset);
  return `line ${line}, column ${column}`;
}
