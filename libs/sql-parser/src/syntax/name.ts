/** A dotted name, outermost part first, unquoted and in the case in which it was written. It has at least one part. */
export interface NameNode {
  readonly parts: readonly string[];
  /** Index into the whole SQL text; `positionOf` turns it into a line and a column. */
  readonly offset: number;
}

/** `[TEMPORARY] PARTITION (p1, p2)`, with at least one name. */
export interface PartitionNamesNode {
  readonly names: readonly string[];
  readonly temporary: boolean;
}

export interface UserNode {
  readonly name: string;
  readonly host?: string;
}

/** `("key" = "value", …)`. Keys keep their case; of a repeated key the last value counts. */
export type PropertiesNode = Readonly<Record<string, string>>;
