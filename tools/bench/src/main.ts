import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import type { Benchmark } from './benchmark';
import { lake } from './lake/lake';
import { load } from './load/load';
import { services } from './tpch/services';
import { tpch } from './tpch/tpch';
import { writes } from './writes/writes';

const BENCHMARKS = new Map<string, Benchmark>([
  ['tpch', tpch],
  ['services', services],
  ['writes', writes],
  ['load', load],
  ['lake', lake],
]);

const USAGE = [...BENCHMARKS].map(([name, { flags }]) => `Usage: npm run bench -- ${name} ${flags}`).join('\n');

function machine(): string {
  const memory = Math.round(totalmem() / 2 ** 30);
  const load = (loadavg()[0] ?? 0).toFixed(2);
  return `${availableParallelism()} × ${cpus()[0]?.model ?? 'CPU'}, ${memory} GiB, Node ${process.version}, load ${load}`;
}

// Exiting, unlike dying of the signal, lets the launcher remove the server's data.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
try {
  const [name = '', ...args] = process.argv.slice(2);
  const benchmark = BENCHMARKS.get(name);
  if (!benchmark) throw new Error(USAGE);
  console.log(machine());
  await benchmark.run(args);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
