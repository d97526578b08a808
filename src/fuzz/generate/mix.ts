import { Random } from '../random.js';

/**
 * A scenario's temperament. Each feature is left out of many scenarios altogether, so that a shallow
 * bug in one of them does not stand in front of every other bug. Numbers are chances in percent.
 */
export class Mix {
  /** Filters beyond destination and VLAN id. */
  readonly richFilters: number;
  /** MaskEqual and NotEqual. */
  readonly richTests: number;
  readonly macOnly: number;
  /** Filters that the pages leave undefined. */
  readonly oddFilters: number;
  readonly oddLayout: number;
  readonly oddFrames: number;
  readonly tags: number;
  /** Reuse of an address that another filter has. */
  readonly sharing: number;
  /** Decides which kinds of move occur. */
  readonly moveMask: number;
  /** The same for the events of an adapter's life. */
  readonly lifeMask: number;
  /** A second test of a field, with another value. */
  readonly repeatedFields: number;
  /** Tags with neither an id nor a priority. */
  readonly zeroTags: number;
  /** Frames of any length up to the MTU. */
  readonly lengths: number;
  /** Requests during which an allocation fails. */
  readonly starving: number;
  /** It has one long cycle. */
  readonly cycles: boolean;
  /** Seeds what no move decides: the opening, the allocations that fail, and the ending. */
  readonly fate: number;

  constructor(
    seed: number,
    readonly hints: readonly number[] = [],
    readonly sweep = 0,
  ) {
    const random = new Random(seed);
    this.richFilters = random.pick([0, 0, 40, 90]);
    this.richTests = random.pick([0, 15, 50]);
    this.macOnly = random.pick([0, 0, 25]);
    this.oddFilters = random.pick([0, 0, 10]);
    this.oddLayout = random.pick([0, 0, 0, 25]);
    this.oddFrames = random.pick([0, 10, 30]);
    this.tags = random.pick([0, 25, 50, 50]);
    this.sharing = random.pick([0, 20, 50]);
    this.moveMask = random.next() | (random.percent(30) ? random.next() : 0);
    this.lifeMask = random.percent(40) ? random.next() : 0;
    this.repeatedFields = random.pick([0, 0, 0, 20]);
    this.zeroTags = random.pick([0, 0, 10]);
    this.lengths = random.pick([0, 0, 0, 10]);
    this.starving = random.percent(15) ? random.pick([5, 30]) : 0;
    this.cycles = random.percent(6);
    this.fate = random.next();
  }
}
