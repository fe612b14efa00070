import { StringDecoder } from 'node:string_decoder';
import { ThetisError } from '@thetis/errors';
import { HAS_THREADS, runInThread } from '@thetis/formats';
import { LARGEST_METADATA_BYTES } from '@thetis/lake';
import type { Storage, StoredFile } from '@thetis/storage';
import { type Action, parseAction } from './actions';

async function* jsonOf(storage: Storage, file: StoredFile, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const { location, size } = file;
  if (size > LARGEST_METADATA_BYTES) {
    throw new ThetisError('limit-exceeded', `'${location}' is larger than ${LARGEST_METADATA_BYTES} bytes`);
  }
  const bytes = storage.read(file, signal);
  if (location.endsWith('.json')) yield* bytes;
  else if (HAS_THREADS) yield* runInThread<Uint8Array>({ entry: 'checkpoint-thread', task: location }, bytes, signal);
  else yield* (await import('./checkpoint-thread')).work.run(location, bytes, signal);
}

/** The actions of a commit, a checkpoint or a sidecar, some at a time. */
export async function* readActions(storage: Storage, file: StoredFile, signal: AbortSignal): AsyncGenerator<Action[]> {
  const { location } = file;
  const unit = location.endsWith('.json') ? 'line' : 'row';
  const decoder = new StringDecoder();
  let number = 0;
  const parse = (line: string): Action | [] => {
    number++;
    return line.trim() === '' ? [] : parseAction(line, location, `${unit} ${number}`);
  };
  let unfinished = '';
  for await (const chunk of jsonOf(storage, file, signal)) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = unfinished + (lines[0] ?? '');
    unfinished = lines.pop() ?? '';
    yield lines.flatMap(parse);
  }
  yield [unfinished + decoder.end()].flatMap(parse);
}
