import { isDeepStrictEqual } from 'node:util';
import type { BrokerLoad, BrokerLoadNote } from '@thetis/contracts';
import { type DecodedBlock, isColumnar } from '@thetis/formats';
import type { RunningTask } from '@thetis/jobs';
import type { Storage, StoredFile } from '@thetis/storage';
import type { Pipeline } from '../pipeline/pipeline';
import { naming, type PlannedFile } from './plan-files';
import { isSmall, ReadAhead } from './read-ahead';

const MOST_WARNINGS = 10;

type Run = [PlannedFile, ...PlannedFile[]];

/** A part costs the store some statements, so small text files that are mapped alike share one. */
function runsOf(files: readonly PlannedFile[]): Run[] {
  const runs: Run[] = [];
  for (const next of files) {
    const run = runs.at(-1);
    const isAlike = run?.[0].load === next.load && isDeepStrictEqual(run[0].pathValues, next.pathValues);
    if (isAlike && !isColumnar(next.load.format) && isSmall(run[0].file) && isSmall(next.file)) run.push(next);
    else runs.push([next]);
  }
  return runs;
}

export interface Adding {
  readonly transactionId: number;
  readonly pipeline: Pipeline;
  readonly storage: Storage;
  readonly task: RunningTask<BrokerLoad>;
}

/** One after the other, so that of two rows with one key, the later file's stays. Gives the decoders' warnings. */
export async function addFiles(
  files: readonly PlannedFile[],
  { transactionId, pipeline, storage, task }: Adding,
): Promise<string[]> {
  const total = files.reduce((sum, { file }) => sum + file.size, 0);
  const note = JSON.stringify({ files: files.length, transactionId } satisfies BrokerLoadNote);
  const reader = new ReadAhead(
    files.map(({ file }) => file),
    storage,
    task.signal,
  );
  const warnings: string[] = [];
  let done = 0;

  async function* bytesOf(file: StoredFile): AsyncGenerator<Uint8Array> {
    for await (const chunk of reader.read(file)) {
      done += chunk.length;
      task.progress({ done, total, note });
      yield chunk;
    }
  }

  async function* blocksOf(run: Run): AsyncGenerator<DecodedBlock> {
    for (const { file, load } of run) {
      try {
        for await (const block of pipeline.decodeFile({ load, origin: file.location }, bytesOf(file), task.signal)) {
          if (warnings.length < MOST_WARNINGS)
            warnings.push(...(block.warnings ?? []).map((text) => `${file.location}: ${text}`));
          yield block;
        }
      } catch (error) {
        throw naming(file, error);
      }
    }
  }

  task.progress({ done, total, note });
  try {
    for (const run of runsOf(files)) {
      const [{ file, load, pathValues }] = run;
      const part = { transactionId, load, pathValues };
      if (!isColumnar(load.format)) {
        await pipeline.addBlocks(part, blocksOf(run), task);
        continue;
      }
      await pipeline.addFile({ ...part, origin: file.location }, bytesOf(file), task).catch((error: unknown) => {
        throw naming(file, error);
      });
    }
    return warnings;
  } finally {
    reader.close();
  }
}
