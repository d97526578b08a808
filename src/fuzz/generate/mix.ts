import type { Random } from '../random.js';

/**
 * What a scenario is made of. Each feature is left out of many scenarios altogether, so that a shallow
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
  /** Frames with random bytes wherever no rule looks. */
  readonly noise: number;
  readonly tags: number;
  /** Reuse of an address that another filter has. */
  readonly sharing: number;
  /** Decides which kinds of move occur. */
  readonly moveMask: number;
  /** The same for the events of an adapter's life. */
  readonly lifeMask: number;
  /** It has few kinds of move, each as likely as the next, so that rare ones meet. */
  readonly isNarrow: boolean;
  /** A second test of a field, with another value. */
  readonly repeatedFields: number;
  /** Tags with neither an id nor a priority. */
  readonly zeroTags: number;
  /** Frames of any length up to the MTU. */
  readonly lengths: number;
  /** Requests during which an allocation fails. */
  readonly starving: number;

  /** @param mayStarve False for a scenario with a purpose, which a failed allocation would end early. */
  constructor(
    random: Random,
    readonly constants: readonly number[] = [],
    mayStarve = true,
  ) {
    this.richFilters = random.pick([0, 0, 40, 90]);
    this.richTests = random.pick([0, 15, 50]);
    this.macOnly = random.pick([0, 0, 25]);
    this.oddFilters = random.pick([0, 0, 10]);
    this.oddLayout = random.pick([0, 0, 0, 25]);
    this.oddFrames = random.pick([0, 10, 30]);
    this.noise = random.pick([0, 20, 70]);
    this.tags = random.pick([0, 25, 50, 50]);
    this.sharing = random.pick([0, 20, 50]);
    this.isNarrow = random.percent(50);
    this.moveMask = this.isNarrow ? random.next() & random.next() : random.next() | random.next();
    this.lifeMask = random.percent(65) ? random.next() | (this.isNarrow ? 0 : random.next()) : 0;
    this.repeatedFields = random.pick([0, 0, 0, 30]);
    this.zeroTags = random.pick([0, 0, 10]);
    this.lengths = random.pick([0, 0, 10, 40]);
    this.starving = random.percent(15) && mayStarve ? random.pick([5, 30]) : 0;
  }
}
