import { FEATURE_KIND } from '../../ndis/feedback.js';
import type { Random } from '../random.js';
import type { Entry } from './entry.js';

/** Both bound the memory of a run. A driver has only so many features, so the first is seldom reached. */
export const MAX_ENTRIES = 8192;
export const MAX_CONSTANTS = 4096;

/** What counts as lately found. */
const RECENT = 32;

/** What scenarios have taught. It is plain JSON, and passes between the processes of a run. */
export interface Lessons {
  readonly entries: Entry[];
  readonly features: number[];
  readonly constants: number[];
}

export function noLessons(): Lessons {
  return { entries: [], features: [], constants: [] };
}

function pickLately<T>(random: Random, items: readonly T[]): T {
  return random.percent(30)
    ? items[items.length - 1 - random.below(Math.min(RECENT, items.length))]!
    : random.pick(items);
}

/** The entries and the constants that a process draws on. */
export class Corpus {
  private readonly byId = new Map<number, Entry>();
  private readonly bySetup: Entry[][] = [];
  private readonly ofCode: Entry[] = [];
  private readonly ofStates: Entry[] = [];
  private readonly constants: number[] = [];
  private readonly knownConstants = new Set<number>();

  get size(): number {
    return this.byId.size;
  }

  readonly get = (id: number): Entry => this.byId.get(id)!;

  /** Says whether it was taken. */
  add(entry: Entry): boolean {
    if (this.byId.has(entry.id) || this.size >= MAX_ENTRIES) return false;
    this.byId.set(entry.id, entry);
    (this.bySetup[entry.setup] ??= []).push(entry);
    (entry.kind === FEATURE_KIND.state ? this.ofStates : this.ofCode).push(entry);
    return true;
  }

  /** Says whether it is new. */
  addConstant(constant: number): boolean {
    if (this.knownConstants.has(constant) || this.constants.length >= MAX_CONSTANTS) return false;
    this.knownConstants.add(constant);
    this.constants.push(constant);
    return true;
  }

  /**
   * The corpus must not be empty. What the driver's code showed counts for more than a state of the oracle, and
   * a short entry gives more tries for the time.
   */
  pick(random: Random): Entry {
    const ofCode = this.ofStates.length === 0 || (this.ofCode.length > 0 && random.percent(60));
    const among = ofCode ? this.ofCode : this.ofStates;
    const [one, other] = [pickLately(random, among), pickLately(random, among)];
    return one.text.length <= other.text.length ? one : other;
  }

  pickBeside(random: Random, { setup }: Entry): Entry {
    return random.pick(this.bySetup[setup]!);
  }

  pickConstants(random: Random, count: number): number[] | undefined {
    const { constants } = this;
    return constants.length === 0 ? undefined : Array.from({ length: count }, () => pickLately(random, constants));
  }
}
