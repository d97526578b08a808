/** A small, fast generator, from which a seed gives the same numbers everywhere. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed | 0;
  }

  /** 32 bits, by the SplitMix32 construction. */
  next(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return bits ^ (bits >>> 15);
  }

  /** From 0 to `limit` - 1, for a limit of up to 2^30. */
  below(limit: number): number {
    return ((this.next() >>> 2) * limit * 2 ** -30) | 0;
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }

  /** Up to 48 random bits. */
  bits(count: number): number {
    if (count <= 32) return this.next() >>> (32 - count);
    return (this.next() >>> (64 - count)) * 2 ** 32 + (this.next() >>> 0);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let end = result.length; end > 1; end--) result.push(...result.splice(this.below(end), 1));
    return result;
  }

  /** Undefined from an empty list. */
  pickAny<T>(items: readonly T[]): T | undefined {
    return items.length === 0 ? undefined : this.pick(items);
  }
}

/** The seed of one scenario of a run. */
export function seedOf(runSeed: number, scenario: number): number {
  return new Random(new Random(runSeed).next() ^ scenario).next();
}
