// Plays a step again with a value changed, and with the steps around it that make the change count.
import { buildFrame, type FrameSpec } from '../../frames/build.js';
import { ABSENT } from '../../frames/parse.js';
import type { Action } from '../../model/state.js';
import { FIELD } from '../../ndis/fields.js';
import { equalTest, type FieldTest, type Filter } from '../../ndis/filter.js';
import { and48, BROADCAST, isGroupAddress } from '../../ndis/notation.js';
import { MAX_VLAN_ID } from '../../model/live-filter.js';
import { PACKET_FILTER } from '../../ndis/constants.js';
import { resume } from '../generate/checks.js';
import { bringUp, receiving } from '../../scenario/filler.js';
import type { ReceiveStep } from '../../scenario/scenario.js';
import { DELAYS, PLAIN_DELAY, testOn } from '../generate/filters.js';
import { anyPlace, clear, freeFilterId, MAX_BATCH, probe, runTimer, set } from '../generate/moves.js';
import { newGroups } from '../generate/multicast.js';
import type { Player } from '../generate/player.js';
import type { FuzzStep } from '../play.js';
import { Random } from '../random.js';
import { HintedFrame, hintedValues, mutatedFrame } from './frame-variants.js';
import { numberOf, type Hint } from './hints.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];
const HINTED_REQUESTS: readonly Action['kind'][] = ['setFilter', 'setMulticastList', 'queueParameters'];
const ULONG = { width: 4, bits: 32 };
/** A hinted scenario is cut off here. */
const MAX_VARIANTS = 200;
const MUTATED_FRAMES = 8;

/** The filter that the first frame is for, changed as the second one differs from it. */
function following(player: Player, frame: Uint8Array, variant: Uint8Array): [old: Filter, changed: Filter] | undefined {
  const { candidates, arrival } = player.oracle.allowance(frame);
  const old = candidates[0]?.filter;
  if (!old) return undefined;
  const now = player.oracle.allowance(variant).arrival;
  const [before, after] =
    old.gre && arrival.inner && now.inner ? [arrival.inner, now.inner] : [arrival.frame, now.frame];
  const tests = old.tests.map((test) => {
    const value = after.get(test.field);
    return test.operator === 'equal' &&
      test.value === before.get(test.field) &&
      value !== test.value &&
      value !== ABSENT
      ? { ...test, value }
      : test;
  });
  return tests.some((test, index) => test !== old.tests[index]) ? [old, { ...old, tests }] : undefined;
}

/** Each frame that only may match would widen the range of the count, and hide another that is not counted. */
function playCounted(player: Player, step: ReceiveStep): void {
  player.play(step);
  if (player.coalescing) player.timeline.aside(() => player.ask({ kind: 'matchCount' }));
}

/** A value that is mishandled often shows only where the filter has it too. */
function receiveVariant(player: Player, { frame: original }: ReceiveStep, spec: FrameSpec): void {
  const step: ReceiveStep = { kind: 'receive', frame: buildFrame(spec), spec };
  playCounted(player, step);
  const [old, changed] = following(player, original, step.frame) ?? [];
  if (!old || !changed) return;
  player.timeline.aside(() => {
    clear(player, old);
    set(player, changed);
    playCounted(player, step);
    clear(player, changed);
    set(player, old);
  });
}

/** A result with bits outside its mask would never match. */
function withValue(test: FieldTest, key: 'value' | 'result', number: number): FieldTest {
  const changed = { ...test, [key]: number };
  return test.operator === 'mask' && key === 'value' ? { ...changed, result: and48(test.result, number) } : changed;
}

function hintedActions(action: Action, hint: Hint, random: Random): Action[] {
  const whole = (value: number | undefined): number[] =>
    value === numberOf(hint.seen) && hint.kind === 'constant' ? hintedValues(hint, value, ULONG) : [];
  switch (action.kind) {
    case 'setFilter': {
      const { filter } = action;
      const filters = filter.tests.flatMap((test, index) =>
        (test.operator === 'mask' ? (['value', 'result'] as const) : (['value'] as const)).flatMap((key) =>
          hintedValues(hint, test[key], test.field).map((value) => ({
            ...filter,
            tests: filter.tests.with(index, withValue(test, key, value)),
          })),
        ),
      );
      const delayed = filter.delay > 0 ? whole(filter.delay).map((delay) => ({ ...filter, delay })) : [];
      return [...filters, ...delayed].map((each) => ({ kind: 'setFilter', filter: each }));
    }
    case 'setMulticastList': {
      const { addresses } = action;
      const changed = [addresses[0], addresses.at(-1)]
        .flatMap((address) => (address === undefined ? [] : hintedValues(hint, address, DESTINATION)))
        .filter((address) => isGroupAddress(address) && address !== BROADCAST && !addresses.includes(address))
        .map((address) => addresses.with(-1, address));
      const counted = whole(addresses.length)
        .filter((count) => count <= MAX_BATCH)
        .map((count) => newGroups(random, [], count));
      return [...changed, ...counted].map((each) => ({ kind: 'setMulticastList', addresses: each }));
    }
    case 'queueParameters':
      return whole(action.buffers)
        .filter(Boolean)
        .map((buffers) => ({ ...action, buffers }));
    default:
      return [];
  }
}

/** Sends a request, and frames that show what it did. A new filter is cleared again, to make room for the next. */
function askVariant(random: Random, player: Player, action: Action): void {
  const { state } = player;
  if (action.kind !== 'setFilter') {
    player.ask(action);
    const destination = action.kind === 'setMulticastList' ? action.addresses.at(-1) : undefined;
    return destination === undefined
      ? probe(random, player, player.liveFilter(random), 1)
      : player.receive({ destination });
  }
  const { filter } = action;
  if (!state.isReady(filter.place)) player.ask(bringUp(state, filter.place)[1]);
  const old = state.find(filter.id)?.filter;
  player.timeline.aside(() => {
    probe(random, player, set(player, filter), 3);
    if (player.coalescing) runTimer(random, player);
    if (old) set(player, old);
    else clear(player, filter);
  });
}

/** Gives a test of whether a hint would change anything in a step; undefined for a step that none would. */
export function fitting(step: FuzzStep, mtu: number): ((hint: Hint) => boolean) | undefined {
  if (step.kind === 'receive' && step.spec) {
    const frame = new HintedFrame(step.spec, step.frame, mtu);
    return (hint) => frame.fits(hint);
  }
  if (step.kind !== 'request' || step.malformed || !HINTED_REQUESTS.includes(step.action.kind)) return undefined;
  const random = new Random(0);
  return (hint) => hintedActions(step.action, hint, random).length > 0;
}

/** Sets a filter for a frame that has none, since a frame that is mishandled may otherwise go where it would anyway. */
export function claim(random: Random, player: Player, { frame }: ReceiveStep): void {
  const { state, coalescing } = player;
  const { candidates, arrival } = player.oracle.allowance(frame);
  if (player.isBasic || candidates.some(({ filter }) => coalescing || filter.place !== 0)) return;
  const gre = arrival.inner !== undefined && (state.nvgre || state.vxlan);
  const [destination, vlan] = [(gre ? arrival.inner : arrival.frame).get(DESTINATION), arrival.frame.get(VLAN_ID)];
  if (destination === ABSENT) return;
  const place = random.pickAny([...state.places.keys()]) ?? 0;
  const tests = [equalTest(DESTINATION, destination, vlan <= 0), ...(vlan > 0 ? [equalTest(VLAN_ID, vlan)] : [])];
  set(player, { id: freeFilterId(random, player), place, tests, delay: coalescing ? PLAIN_DELAY : 0, gre });
  if (!state.isReady(place)) player.ask(bringUp(state, place)[1]);
}

/** Plays a frame where the rules leave it one way only: without its oddities, and with no filter but its own. */
export function playPlainly(random: Random, player: Player, { spec }: ReceiveStep): void {
  if (!spec) return;
  const [tag] = spec.tags ?? [];
  const tags = tag && [{ id: Math.min(tag.id ?? 0, MAX_VLAN_ID), priority: tag.priority }];
  const isAlike = !spec.snap && spec.tags?.length === tags?.length;
  const plain = receiving({
    ...spec,
    tags,
    snap: undefined,
    cut: undefined,
    overwrite: isAlike ? spec.overwrite : undefined,
  });
  resume(player);
  player.ask({ kind: 'setPacketFilter', bits: PACKET_FILTER.promiscuous });
  // The rules leave much open behind a tag and in a tunnel, and what was new may lie before them.
  const untagged = receiving({ ...plain.spec, tags: undefined, overwrite: undefined });
  const bare = receiving({ destination: spec.destination, source: spec.source });
  for (const step of [plain, ...(tags ? [untagged] : []), bare]) {
    for (const { filter } of player.state.filters) if (!player.isBasic) clear(player, filter);
    playCounted(player, step);
    claim(random, player, step);
    playCounted(player, step);
  }
}

/** Plays what each hint makes of a step, in its place. */
export function playHinted(random: Random, player: Player, step: FuzzStep, hints: readonly Hint[]): void {
  if (step.kind === 'request') {
    const actions = hints.flatMap((hint) => hintedActions(step.action, hint, random));
    for (const action of actions.slice(0, MAX_VARIANTS / 8)) askVariant(random, player, action);
  } else if (step.kind === 'receive' && step.spec) {
    const frame = new HintedFrame(step.spec, step.frame, player.capabilities.mtu);
    const variants = [frame.combined(hints) ?? [], ...hints.map((hint) => frame.variants(random, hint))].flat();
    for (const spec of variants.slice(0, MAX_VARIANTS)) receiveVariant(player, step, spec);
  }
}

function mutatedFilter(random: Random, player: Player, filter: Filter): Filter {
  const { tests } = filter;
  const index = random.below(tests.length);
  const test = tests[index]!;
  const isRoom = tests.length < Math.min(player.capabilities.testsPerFilter, 16);
  switch (random.below(isRoom ? 8 : 6)) {
    case 0:
      return player.coalescing
        ? { ...filter, delay: random.pick([...DELAYS, ...player.mix.constants]) % 2 ** 31 }
        : { ...filter, place: anyPlace(random, player) };
    case 1:
      return { ...filter, tests: tests.length > 1 ? tests.toSpliced(index, 1) : tests };
    case 2:
      return {
        ...filter,
        tests: tests.with(index, {
          ...test,
          untaggedOrZero: !test.untaggedOrZero && test.field.name.startsWith('mac.'),
        }),
      };
    case 3:
      return { ...filter, tests: [test, ...tests.toSpliced(index, 1)] };
    case 4:
    case 5:
      return {
        ...filter,
        tests: tests.with(index, { ...testOn(random, player, test.field), untaggedOrZero: test.untaggedOrZero }),
      };
    default:
      return {
        ...filter,
        tests: [
          ...tests,
          testOn(random, player, random.percent(40) ? test.field : random.pick(player.capabilities.fields)),
        ],
      };
  }
}

/** Plays a step with a random change; a frame with several in turn, as it leaves little behind. */
export function playMutated(random: Random, player: Player, step: FuzzStep): void {
  if (step.kind === 'receive' && step.spec) {
    if (random.percent(50)) claim(random, player, step);
    player.play(step);
    for (let count = 0; count < MUTATED_FRAMES; count++) {
      const spec = mutatedFrame(random, player, step.spec, step.frame);
      if (spec) receiveVariant(player, step, spec);
    }
  } else if (step.kind === 'request' && step.action.kind === 'setFilter' && !step.malformed && !player.isBasic)
    probe(random, player, set(player, mutatedFilter(random, player, step.action.filter)), 4);
  else if (step.kind === 'advance')
    player.play({ ...step, milliseconds: Math.max(0, step.milliseconds + random.between(-2, 2)) });
  else if (step.kind === 'repeat') player.play({ ...step, times: random.between(1, 4 * step.times) });
  else if (step.kind === 'burst')
    player.play({ ...step, times: random.between(1, Math.ceil(40 / step.specs.length)), throttle: random.below(9) });
  else for (let count = random.between(2, 3); count > 0; count--) player.play(step);
}
