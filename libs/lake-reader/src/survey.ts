import type { ScanRequest } from '@thetis/connector-api';
import { type DataFile, type LakeSchema, type Predicate, predicateOf } from '@thetis/lake';
import type { FileOpener } from './file-opener';
import { countedOutline, type Outline, type Portion } from './formats/outline';
import { outlineFile } from './formats/outline-file';
import { type Wanted, wantedBy } from './wanted';

/** How many files of a scan may be read without some row groups. Each takes a scan of the engine's. */
const MOST_TRIMMED = 16;
/** A file is read whole unless this part of its row groups can be left out. */
const LEAST_SAVING = 1 / 4;

export interface TableFile {
  readonly schema: LakeSchema;
  readonly file: DataFile;
}

export interface SurveyedFile {
  readonly file: DataFile;
  readonly wanted: Wanted;
  readonly outline: Outline;
}

/** A portion that the scan must read. */
export interface Lot extends Portion {
  readonly of: SurveyedFile;
}

/** Learns from the files' footers what a scan must read of them. */
export class Survey {
  private readonly wantedOf: ReturnType<typeof wantedBy>;
  private readonly predicates = new Map<LakeSchema, Predicate>();
  private trimmed = 0;

  constructor(private readonly request: ScanRequest) {
    this.wantedOf = wantedBy(request);
  }

  async lotsOf(files: readonly TableFile[], opener: FileOpener): Promise<Lot[]> {
    const surveyed = await Promise.all(files.map((file) => this.survey(file, opener)));
    return surveyed.flatMap((of) => this.trim(of.outline.portions).map((portion) => ({ ...portion, of })));
  }

  private async survey({ schema, file }: TableFile, opener: FileOpener): Promise<SurveyedFile> {
    const wanted = this.wantedOf(schema, file);
    const { rowCount, format } = file;
    if (wanted.fields.length === 0 && rowCount !== undefined) {
      return { file, wanted, outline: countedOutline([{ index: 0, firstRow: 0, rowCount, cost: 0 }]) };
    }
    const asking = { wanted, predicate: this.predicateFor(schema), signal: opener.signal };
    return { file, wanted, outline: await outlineFile(opener.open(file), format, asking) };
  }

  private predicateFor(schema: LakeSchema): Predicate {
    const isInstant = (column: string): boolean => schema.fields.find(({ name }) => name === column)?.instant === true;
    const predicate = this.predicates.get(schema) ?? predicateOf(this.request, isInstant);
    this.predicates.set(schema, predicate);
    return predicate;
  }

  private trim(portions: readonly Portion[]): readonly Portion[] {
    const needed = portions.filter(({ needless }) => !needless);
    const pays = needed.length < portions.length && needed.length <= portions.length * (1 - LEAST_SAVING);
    return pays && this.trimmed++ < MOST_TRIMMED ? needed : portions;
  }
}
