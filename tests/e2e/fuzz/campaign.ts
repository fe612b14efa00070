const MINUTES = Number(process.env.THETIS_FUZZ_MINUTES ?? 0);
const SEED = Number(process.env.THETIS_PROPERTY_SEED ?? 1);

/** Random choices that a seed repeats (mulberry32). */
export class Chance {
  constructor(private state: number) {}

  below(bound: number) {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  }
  oneIn(times: number) {
    return this.below(times) === 0;
  }
  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }
  several<Item>(most: number, make: () => Item) {
    return Array.from({ length: this.below(most + 1) }, make);
  }
}

export const CAMPAIGN = { timeout: (MINUTES + 3) * 60_000 };

/** Tries `quickRounds` inputs, or as many as `THETIS_FUZZ_MINUTES` allow. Gives the first input of each kind of fault. */
export async function fuzz(
  name: string,
  quickRounds: number,
  attempt: (chance: Chance) => Promise<Fault | undefined> | Fault | undefined,
) {
  const chance = new Chance(SEED);
  const end = Date.now() + MINUTES * 60_000;
  const faults = new Map<string, Fault>();
  let rounds = 0;
  for (; MINUTES > 0 ? Date.now() < end : rounds < quickRounds; rounds++) {
    const fault = await attempt(chance);
    if (fault && !faults.has(fault.what)) faults.set(fault.what, fault);
  }
  if (MINUTES > 0) console.log(`${name}: ${rounds} inputs in ${MINUTES} minutes, from the seed ${SEED}`);
  return [...faults.values()];
}

export interface Fault {
  readonly what: string;
  readonly input: string;
}
