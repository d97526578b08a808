// Every sequence of changes to the filters over a small alphabet, with each set of symmetric ones reduced to one.
import type { Action } from '../../model/state.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import type { RequestStep } from '../../scenario/scenario.js';
import { compileStep } from '../../vectors/compile.js';
import type { StepJson, TestJson } from '../../vectors/format.js';

export const DEFAULT_DEPTH = 3;
export const MAX_DEPTH = 6;

const ADDRESSES = ['02:00:00:00:00:0a', '02:00:00:00:00:0b'];
/** Far apart, so that they fall into different words of a bit table. */
const VLANS = [100, 2000];
/** The conditions are numbered: these two, and then one for each VLAN. */
const [UNTAGGED, ANY_VLAN, FIRST_VLAN] = [0, 1, 2];
const CONDITIONS = FIRST_VLAN + VLANS.length;
/** The default queue or VPort, and two others. */
const PLACES = 3;

/** A filter, by the numbers of its address, its VLAN condition and its place. */
export interface Shape {
  readonly address: number;
  readonly condition: number;
  readonly place: number;
}

/** A request as it is written, and as it is sent once all before it has succeeded. */
export interface Ask {
  readonly json: StepJson;
  readonly action: Action;
}

/** @param place Where the filter is that it clears or moves. */
export function askOf(json: StepJson, place?: number): Ask {
  const { action } = compileStep(json, 0) as RequestStep;
  return {
    json,
    action: action.kind === 'clearFilter' || action.kind === 'moveFilter' ? { ...action, place } : action,
  };
}

/** The same change is always the same object. */
export interface Change extends Ask {
  readonly id: number;
  /** What the filter is afterwards; undefined once it is cleared. */
  readonly shape: Shape | undefined;
}

/** For each address: untagged, with a priority tag, and on each VLAN. */
export const PROBES = ADDRESSES.flatMap((destination, address) =>
  [undefined, { priority: 5 }, ...VLANS.map((id, i) => ({ id, priority: i + 1 }))].map((vlan) => ({
    address,
    json: { receive: { destination, vlan } } satisfies StepJson,
  })),
);

/** A bit for each thing that a filter of one address can be. */
export function bitOf({ condition, place }: Shape): number {
  return 1 << (condition * PLACES + place);
}

/** How many addresses, VLANs and nondefault places a sequence has used. The next new one is always the lowest. */
interface Used {
  readonly addresses: number;
  readonly vlans: number;
  readonly places: number;
}

function upTo(count: number): number[] {
  return [...Array(count).keys()];
}

/** The part of the alphabet that an adapter has. */
export class Alphabet {
  /** Nondefault ones. */
  readonly places: number;
  private readonly sriov: boolean;
  private readonly conditions: readonly number[];
  private readonly changes = new Map<string, Change>();
  private readonly clears: Change[] = [];

  constructor(private readonly capabilities: Capabilities) {
    const { mode, fields, places } = capabilities;
    const hasVlans = fields.some(({ name }) => name === 'mac.vlanId');
    this.places = Math.min(places, PLACES - 1);
    this.sriov = mode.interface === 'sriov';
    // 6.20 has no filter for any VLAN: it has to refuse one.
    this.conditions = upTo(hasVlans ? CONDITIONS : FIRST_VLAN).filter(
      (each) => each !== ANY_VLAN || mode.ndis !== '6.20',
    );
  }

  /** Brings the places up. */
  get setUp(): StepJson[] {
    const ids = upTo(this.places).map((index) => index + 1);
    if (this.sriov)
      return [{ createSwitch: true }, ...ids.flatMap((id) => [{ createVPort: id }, { activateVPort: id }])];
    return ids.flatMap((id) => [{ allocateQueue: id }, { completeAllocation: [id] }]);
  }

  /** The shorter ones first. */
  *sequences(depth: number): Generator<readonly Change[]> {
    for (let length = 1; length <= depth; length++)
      yield* this.extend([], [], { addresses: 0, vlans: 0, places: 0 }, length);
  }

  clear(id: number, { place }: Shape): Change {
    return (this.clears[id * PLACES + place] ??= { id, shape: undefined, ...askOf({ clearFilter: id }, place) });
  }

  /** @param live The filters in force, by id. */
  private *extend(
    start: readonly Change[],
    live: readonly (Shape | undefined)[],
    used: Used,
    length: number,
  ): Generator<readonly Change[]> {
    for (const change of this.next(live, used)) {
      const sequence = [...start, change];
      if (sequence.length === length) {
        yield sequence;
        continue;
      }
      const { id, shape } = change;
      const more = shape && {
        addresses: Math.max(used.addresses, shape.address + 1),
        vlans: Math.max(used.vlans, shape.condition - FIRST_VLAN + 1),
        places: Math.max(used.places, shape.place),
      };
      yield* this.extend(sequence, Object.assign([...live], { [id]: shape }), more ?? used, length);
    }
  }

  private next(live: readonly (Shape | undefined)[], used: Used): Change[] {
    const places = upTo(Math.min(used.places + 1, this.places) + 1);
    const setting = (id: number, place: number): Change[] =>
      upTo(Math.min(used.addresses + 1, ADDRESSES.length)).flatMap((address) =>
        this.conditions
          .filter((condition) => condition <= FIRST_VLAN + used.vlans)
          .map((condition) => this.set(id, { address, condition, place })),
      );
    let free = 1;
    while (live[free]) free++;
    return [
      ...(free > this.capabilities.filters ? [] : places.flatMap((place) => setting(free, place))),
      ...live.flatMap((shape, id) => {
        if (!shape) return [];
        const moves = this.sriov ? places.filter((place) => place !== shape.place) : [];
        return [
          ...setting(id, shape.place),
          this.clear(id, shape),
          ...moves.map((place) => this.move(id, shape, place)),
        ];
      }),
    ];
  }

  private set(id: number, shape: Shape): Change {
    const { address, condition, place } = shape;
    return this.intern(`set ${id} ${address} ${bitOf(shape)}`, () => {
      const fields: TestJson[] = [
        {
          field: 'mac.destination',
          equal: ADDRESSES[address],
          ...(condition === UNTAGGED && { untaggedOrZero: true }),
        },
        ...(condition < FIRST_VLAN ? [] : [{ field: 'mac.vlanId', equal: VLANS[condition - FIRST_VLAN] } as const]),
      ];
      return {
        id,
        shape,
        ...askOf({ setFilter: { id, ...(place > 0 && { [this.sriov ? 'vport' : 'queue']: place }), fields } }),
      };
    });
  }

  private move(id: number, from: Shape, to: number): Change {
    return this.intern(`move ${id} ${from.address} ${bitOf(from)} ${to}`, () => ({
      id,
      shape: { ...from, place: to },
      ...askOf({ moveFilter: { id, to } }, from.place),
    }));
  }

  private intern(key: string, make: () => Change): Change {
    return this.changes.get(key) ?? this.changes.set(key, make()).get(key)!;
  }
}
