import type { ScanRequest } from '@thetis/connector-api';
import {
  ALWAYS,
  combined,
  mayMatch,
  type Predicate,
  predicateOf,
  type Summary,
  summaryOfConstant,
  type Test,
} from '@thetis/lake';
import type { ManifestFile } from '../manifests/manifest';
import { partitionColumnsOf } from '../metadata/partition-columns';
import type { IcebergSchema, TableMetadata } from '../metadata/table-metadata';
import { isInstant, type Primitive, primitiveOf } from '../values/primitive';
import { canTransform } from '../values/transform';
import { columnSummary, type LiveFile, partitionSummary } from './live-file';
import { project, storedTests } from './projection';

/** What a test is of: a column by its id, or a partition field by its place in the spec. */
interface Subject {
  readonly kind: 'column' | 'partition';
  readonly number: number;
  readonly type: Primitive;
}

/** A scan's filters for the files of one spec. The tests name subjects. */
interface SpecFilter {
  readonly predicate: Predicate;
  readonly subjects: ReadonlyMap<string, Subject>;
}

function mapTests(predicate: Predicate, change: (test: Test) => Predicate): Predicate {
  if (!('operands' in predicate)) return change(predicate);
  return combined(
    predicate.kind,
    predicate.operands.map((operand) => mapTests(operand, change)),
  );
}

/** Tells which manifests and files may hold a row that a scan's filters keep. */
export class Pruner {
  private readonly columns = new Map<string, Subject>();
  private readonly predicate: Predicate;
  private readonly filters = new Map<number, SpecFilter>();

  constructor(
    private readonly metadata: TableMetadata,
    schema: IcebergSchema,
    request: Pick<ScanRequest, 'pushed' | 'timeZone'>,
  ) {
    for (const field of schema.fields) {
      const type = primitiveOf(field.type);
      if (type) this.columns.set(field.name, { kind: 'column', number: field.id, type });
    }
    this.predicate = predicateOf(request, (name) => {
      const column = this.columns.get(name);
      return column !== undefined && isInstant(column.type);
    });
  }

  keepsManifest({ specId, partitions }: ManifestFile): boolean {
    return this.mayMatch(specId, ({ kind, number, type }) => {
      const summary = kind === 'partition' ? partitions?.[number] : undefined;
      return summary && partitionSummary(summary, type);
    });
  }

  /** A delete file's metrics are not those of the rows that it removes, so only its partition counts. */
  keepsFile(file: LiveFile): boolean {
    return this.mayMatch(file.specId, ({ kind, number, type }) => {
      if (kind === 'partition') return summaryOfConstant(file.partition[number] ?? null);
      return file.content === 'data' ? columnSummary(file, number, type) : undefined;
    });
  }

  private mayMatch(specId: number, summaryOf: (subject: Subject) => Summary | undefined): boolean {
    const filter = this.filters.get(specId) ?? this.filterFor(specId);
    this.filters.set(specId, filter);
    return mayMatch(filter.predicate, (name) => {
      const subject = filter.subjects.get(name);
      return subject && summaryOf(subject);
    });
  }

  private filterFor(specId: number): SpecFilter {
    const partitions = partitionColumnsOf(this.metadata, specId);
    const subjects = new Map<string, Subject>();
    const about = (test: Test, subject: Subject): Test => {
      const column = `${subject.kind} ${subject.number}`;
      subjects.set(column, subject);
      return { ...test, column };
    };
    const everywhere = (test: Test, column: Subject): Predicate => {
      const projected = partitions.map(({ derivation }, number) => {
        if (derivation?.sourceId !== column.number || !canTransform(derivation.transform, column.type)) return ALWAYS;
        const subject: Subject = { kind: 'partition', number, type: derivation.result };
        return project(about(test, subject), derivation.transform, column.type);
      });
      return combined('and', [...projected, about(test, column)]);
    };
    const predicate = mapTests(this.predicate, (test) => {
      const column = this.columns.get(test.column);
      if (!column) return ALWAYS;
      return combined(
        'or',
        storedTests(test, column.type).map((stored) => everywhere(stored, column)),
      );
    });
    return { predicate, subjects };
  }
}
