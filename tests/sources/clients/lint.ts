/** Lints the Python and the Java of the tests, the test bed and the benchmarks. */
import { spawnSync } from 'node:child_process';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { classPathWith, MOTO, pythonWith } from '@thetis/testbed';
import { CHECKSTYLE, PYTHON_LINTERS } from './versions';

const TESTBED = '../../../tools/testbed/programs';
const BENCH = '../../../tools/bench/programs';

function check(program: string, ...args: string[]): void {
  const { status, error } = spawnSync(program, args, { cwd: import.meta.dirname, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exitCode = 1;
}

const bin = await pythonWith(PYTHON_LINTERS);
const ruffArgs = ['--no-cache', '--config', 'ruff.toml', 'python', TESTBED, BENCH];
check(join(bin, 'ruff'), 'check', ...ruffArgs);
check(join(bin, 'ruff'), 'format', '--diff', ...ruffArgs);
// With the packages that the program runs on.
const moto = join(await pythonWith(MOTO), 'python');
check(join(bin, 'mypy'), '--strict', '--cache-dir', devNull, '--python-executable', moto, TESTBED);
check(join(bin, 'mypy'), '--strict', '--cache-dir', devNull, '--ignore-missing-imports', BENCH);

const checkstyle = ['-cp', await classPathWith(CHECKSTYLE), 'com.puppycrawl.tools.checkstyle.Main'];
check('java', ...checkstyle, '-c', 'checkstyle.xml', 'java', 'flink', '../kafka', TESTBED);
