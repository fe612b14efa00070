import { Fault, overLimit } from '../faults';
import { MAX_ROW_VALUES } from '../limits';
import type { OrcField } from '../orc-file';
import type { BitRuns } from '../streams/byte-runs';
import type { IntegerReader } from '../streams/integer-reader';
import { PAGE_VALUES, type Scratch, type StripeStreams } from './stripe-streams';
import { VariantRuns } from './variant-runs';

/** Parquet's levels for a page. They lie in the scratch. */
export interface Levels {
  readonly count: number;
  /** How many stand for a value. */
  readonly values: number;
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
}

/** A field on the way from the row to a leaf. */
interface Step {
  readonly present: BitRuns | VariantRuns | undefined;
  /** The definition level where it is NULL. */
  readonly level: number;
  readonly isKey: boolean;
  /** These three are for a list or a map. */
  readonly lengths: IntegerReader | undefined;
  readonly repetition: number;
  elementsLeft: number;
}

/** Makes one leaf's levels. It reads its ancestors' streams for itself, so leaves need not keep in step. */
export class LevelReader {
  private readonly steps: Step[] = [];
  private readonly maxDefinition: number = 0;
  private readonly isRepeated: boolean;
  private readonly scratch: Scratch;
  private rowsLeft = 0;
  private rowValues = 0;

  constructor(streams: StripeStreams, path: readonly OrcField[]) {
    this.scratch = streams.scratch;
    const plain = { isKey: false, lengths: undefined, repetition: 0, elementsLeft: 0 };
    // A row that is NULL as a whole has NULL in each column.
    if (path[0]?.column !== 0) this.steps.push({ present: streams.present(0), level: 0, ...plain });
    let repetition = 0;
    for (const [depth, field] of path.entries()) {
      const parent = path[depth - 1];
      const isList = field.storage === 'list' || field.storage === 'map';
      const isTag = parent?.column === field.column;
      if (parent?.storage === 'union' && !isTag)
        this.steps.push({ present: new VariantRuns(streams, parent, field), level: this.maxDefinition, ...plain });
      this.steps.push({
        present: isTag ? undefined : streams.present(field.column),
        level: this.maxDefinition,
        isKey: parent?.storage === 'map' && parent.members[0] === field,
        lengths: isList ? streams.integers(field.column, 'length', 'unsigned') : undefined,
        repetition: isList ? ++repetition : 0,
        elementsLeft: 0,
      });
      this.maxDefinition += isList ? 2 : 1;
    }
    this.isRepeated = repetition > 0;
  }

  /** The pages of the next rows. */
  *pages(rowCount: number): Generator<Levels> {
    this.rowsLeft = rowCount;
    for (;;) {
      const levels = this.isRepeated ? this.repeatedPage() : this.flatPage();
      if (levels.count === 0) return;
      yield levels;
    }
  }

  private flatPage(): Levels {
    const { flags, definitions } = this.scratch;
    const max = this.maxDefinition;
    const count = Math.min(this.rowsLeft, PAGE_VALUES);
    this.rowsLeft -= count;
    let values = count;
    for (const { present, level } of this.steps) {
      const left = present?.read(flags, values) ?? values;
      if (left === values) continue;
      if (values === count) {
        for (let at = 0; at < count; at++) definitions[at] = level + (flags[at] ?? 0) * (max - level);
      } else {
        for (let at = 0, flag = 0; at < count; at++)
          if (definitions[at] === max && flags[flag++] === 0) definitions[at] = level;
      }
      values = left;
    }
    return { count, values, definitions: values < count ? definitions : undefined };
  }

  private repeatedPage(): Levels {
    const { steps, maxDefinition } = this;
    const { definitions, repetitions } = this.scratch;
    let [count, values] = [0, 0];
    for (; count < PAGE_VALUES; count++) {
      let open = steps.length - 1;
      while (open >= 0 && steps[open]?.elementsLeft === 0) open--;
      const list = open < 0 ? undefined : steps[open];
      if (list) {
        list.elementsLeft--;
      } else {
        if (this.rowsLeft === 0) break;
        this.rowsLeft--;
        this.rowValues = 0;
      }
      const definition = this.descend(open + 1);
      repetitions[count] = list?.repetition ?? 0;
      definitions[count] = definition;
      if (definition === maxDefinition) values++;
    }
    return { count, values, definitions, repetitions };
  }

  /** Goes down from a step as far as there is something, opening the lists on its way, and gives the level reached. */
  private descend(from: number): number {
    const { steps } = this;
    for (let at = from; at < steps.length; at++) {
      const step = steps[at] as Step;
      if (step.present?.next() === 0) {
        if (step.isKey) throw new Fault('NULL as the key of a map is not supported', 'unsupported');
        return step.level;
      }
      if (!step.lengths) continue;
      const length = step.lengths.next();
      if (length === 0) return step.level + 1;
      if (length < 0) throw new Fault('a length is negative');
      this.rowValues += length;
      if (this.rowValues > MAX_ROW_VALUES) throw overLimit('a row', `${MAX_ROW_VALUES} elements`);
      step.elementsLeft = length - 1;
    }
    return this.maxDefinition;
  }
}
