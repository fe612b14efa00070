import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { BIGINT, DOUBLE, isInteger } from '@thetis/types';
import { constantOf, nth, requireConstant } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { type Binding, scalar, type Spelling } from '../../definition';
import { asFraction, mersenneTwister } from './mersenne-twister';

/** The seeded calls of `rand` whose place in their sequence is kept. The one unused for longest gives way. */
const MOST_SEQUENCES = 4096;

const sequences = new Map<bigint, () => bigint>();
let lastSequence = 0;

/** Its last argument is `random()`, so that no two rows have the same arguments and the engine calls it for each. */
const nextInSequence = callback('seeded_random', ['bigint', 'bigint', 'double'], 'double', (seed, id) => {
  const next = sequences.get(id) ?? mersenneTwister(BigInt.asUintN(32, seed));
  sequences.delete(id);
  sequences.set(id, next);
  const [oldest = id] = sequences.keys();
  if (sequences.size > MOST_SEQUENCES) sequences.delete(oldest);
  return asFraction(next());
});

const firstFraction = callback('first_fraction', ['bigint'], 'double', (seed) => asFraction(mersenneTwister(seed)()));

const firstInteger = callback('first_integer', ['bigint', 'bigint', 'bigint'], 'bigint', (least, most, seed) => {
  return least + ((mersenneTwister(seed)() * (most - least + 1n)) >> 64n);
});

function spellRandom({ type, args }: Spelling): string {
  if (args.length === 0) return 'random()';
  if (type.kind === 'double') return nextInSequence('$0', '$1', 'random()');
  return '$0 + CAST(floor(random() * (CAST($1 AS DOUBLE) - $0 + 1)) AS HUGEINT)';
}

function requireBounds(args: readonly Expr[], name: string): void {
  const [least, most] = args.slice(0, 2).map((bound) => requireConstant(bound, `bound of ${name}`));
  if (least === null || most === null || Number(least) <= Number(most)) return;
  throw new ThetisError('invalid-argument', `The lower bound of ${name} must come first`);
}

function bindRandom(args: readonly Expr[], { name, self }: Binding): Expr {
  if (args.length === 0) return self(args, DOUBLE);
  if (args.length === 1) {
    requireConstant(nth(args, 0), `seed of ${name}`);
    return self([literal(BIGINT, constantOf(args[0]) ?? '0'), literal(BIGINT, String(++lastSequence))], DOUBLE);
  }
  requireBounds(args, name);
  return self(args, BIGINT);
}

function bindUniform(args: readonly Expr[], { name, self }: Binding): Expr {
  requireBounds(args, name);
  const bounds = args.slice(0, 2);
  const type = bounds.every((bound) => isInteger(bound.type)) ? BIGINT : DOUBLE;
  return self([...bounds.map((bound) => castTo(bound, type)), nth(args, 2)], type);
}

export const RANDOM = [
  scalar(
    'rand|random([bigint], [bigint]) -> double or bigint',
    'A random number from 0 up to 1, from a sequence that a literal seed fixes; or an integer between two literals',
    spellRandom,
    { volatile: true, bind: bindRandom },
  ),
  scalar(
    'uniform(number, number, bigint) -> bigint or double',
    'The random number between two literals that a seed gives',
    ({ type }) => (type.kind === 'double' ? `$0 + ${firstFraction('$2')} * ($1 - $0)` : firstInteger('$0', '$1', '$2')),
    { bind: bindUniform },
  ),
];
