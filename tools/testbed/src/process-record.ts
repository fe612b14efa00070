import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Tells a process from any later one with the same id. Undefined once it has ended. */
function identityOf(pid: number): string | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return undefined;
  }
  // proc(5): after the name in parentheses, the state is the first field and the start time the twentieth.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (fields[0] === 'Z') return undefined;
  return [pid, fields[19], readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()].join(' ');
}

export function recordProcess(file: string, pid: number): void {
  writeFileSync(file, identityOf(pid) ?? '');
}

/** The recorded process's id, if that very process is still running. */
export function recordedProcess(file: string): number | undefined {
  if (!existsSync(file)) return undefined;
  const recorded = readFileSync(file, 'utf8');
  const pid = Number.parseInt(recorded, 10);
  return identityOf(pid) === recorded ? pid : undefined;
}
