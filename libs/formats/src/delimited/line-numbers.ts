const MAX_GAPS = 1_000_000;

/** Finds the line of the file that a row came from, when blank lines gave no row. */
export class LineNumbers {
  /** For each run of blank lines, the row that follows it and that row's line. */
  private readonly rows: number[] = [];
  private readonly lines: number[] = [];
  private unknownFrom = Infinity;

  /** Rows and lines count from 1. */
  noteGap(nextRow: number, nextLine: number): void {
    if (this.rows.at(-1) === nextRow) {
      this.lines[this.lines.length - 1] = nextLine;
    } else if (this.rows.length < MAX_GAPS) {
      this.rows.push(nextRow);
      this.lines.push(nextLine);
    } else {
      this.unknownFrom = Math.min(this.unknownFrom, nextRow);
    }
  }

  /** Undefined past the millionth gap, where counting stops to keep memory bounded. */
  lineOf(row: number): number | undefined {
    if (row >= this.unknownFrom) return undefined;
    const gap = this.rows.findLastIndex((first) => first <= row);
    return row - (this.rows[gap] ?? 1) + (this.lines[gap] ?? 1);
  }
}
