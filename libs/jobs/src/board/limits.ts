import { ThetisError } from '@thetis/errors';
import type { Change } from './ledger';

export const MAX_JOBS_PER_KIND = 10_000;
export const MAX_FINISHED_JOBS_PER_KIND = 1000;
export const MAX_OPEN_TASKS_PER_KIND = 1000;
const MAX_NAME_CHARACTERS = 512;
const MAX_PAYLOAD_MIB = 4;

/** PostgreSQL cannot index a long text, nor store a NUL. */
export function checkedName<Name extends string | undefined>(what: string, name: Name): Name {
  if (name !== undefined && (name.length > MAX_NAME_CHARACTERS || name.includes('\0'))) {
    throw new ThetisError('limit-exceeded', `${what} has at most ${MAX_NAME_CHARACTERS} characters, and no NUL`);
  }
  return name;
}

export function storedPayload(kind: string, payload: unknown): string {
  const text = JSON.stringify(payload ?? null);
  if (Buffer.byteLength(text) > MAX_PAYLOAD_MIB * 2 ** 20) {
    throw new ThetisError('limit-exceeded', `The definition of a ${kind} job takes more than ${MAX_PAYLOAD_MIB} MiB`);
  }
  return text;
}

export async function checkRoomForTask(change: Change, kind: string): Promise<void> {
  if ((await change.tasks.open(kind)).length >= MAX_OPEN_TASKS_PER_KIND) {
    throw new ThetisError('limit-exceeded', `${MAX_OPEN_TASKS_PER_KIND} ${kind} tasks are waiting already`);
  }
}
