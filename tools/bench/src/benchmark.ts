export interface Benchmark {
  /** For the usage line. */
  readonly flags: string;
  /** Prints its figures. A wrong answer is an error; a missed target is only reported. */
  run(args: string[]): Promise<void>;
}
