export interface TypeNode {
  /**
   * In lower case and otherwise as written: `int`, `integer`, `decimalv3`, `datetimev2`, `array`. Names of two words
   * are shortened: `DOUBLE PRECISION` is `double`, `SIGNED INT` is `signed`, `UNSIGNED INT` is `unsigned`.
   */
  readonly name: string;
  /** Length, or precision and scale. `VARCHAR(*)` has none. */
  readonly args: readonly number[];
  /** What stands between the angle brackets of ARRAY, MAP, STRUCT and their like. */
  readonly members?: readonly TypeMemberNode[];
  readonly offset: number;
}

export interface TypeMemberNode {
  readonly name?: string;
  readonly type: TypeNode;
  readonly comment?: string;
}
