// Ways to make one step simpler, each a single change.
import type { FilterJson, FrameJson, StepJson } from '../../vectors/format.js';

/** Keys without which the step would no longer be valid. */
const ESSENTIAL = new Set([
  'id',
  'inner',
  'field',
  'equal',
  'notEqual',
  'mask',
  'result',
  'fields',
  'maxCoalescingDelay',
  'to',
]);

export function without(step: StepJson, key: keyof StepJson): StepJson {
  return Object.fromEntries(Object.entries(step).filter(([other]) => other !== key));
}

/** Copies of an object with one key taken out, at any depth. */
function* withoutOneKey<T extends object>(value: T): Generator<T> {
  for (const [key, item] of Object.entries(value) as [string, unknown][]) {
    if (Array.isArray(value)) {
      if (key === '0' && value.length > 3)
        yield* [value.slice(0, value.length >> 1), value.slice(value.length >> 1)] as T[];
      if (value.length > 1) yield value.toSpliced(Number(key), 1) as T;
    } else if (!ESSENTIAL.has(key)) {
      yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key)) as T;
    }
    if (typeof item !== 'object' || item === null) continue;
    for (const simpler of withoutOneKey(item))
      yield (Array.isArray(value) ? value.with(Number(key), simpler) : { ...value, [key]: simpler }) as T;
  }
}

function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined)) as T;
}

function isWhole(frame: FrameJson): boolean {
  if (typeof frame === 'string') return true;
  const tunnel = frame.nvgre ?? frame.vxlan;
  return Boolean(frame.ipv4 ?? frame.ipv6 ?? !(frame.udp ?? frame.tcp ?? tunnel)) && (!tunnel || isWhole(tunnel.inner));
}

function* simplerFrames(frame: FrameJson): Generator<FrameJson> {
  if (typeof frame !== 'object') return;
  const { destination, vlan, payload } = frame;
  // Most of a frame is usually noise.
  if (Object.keys(frame).length > 3)
    yield* [{ destination }, { destination, vlan }].slice(0, vlan ? 2 : 1).map(withoutUndefined);
  for (const simpler of withoutOneKey(frame)) if (isWhole(simpler)) yield simpler;
  if (payload && payload.length > 2) yield { ...frame, payload: payload.slice(0, 2 * Math.floor(payload.length / 4)) };
}

/** Counts from 1 to just below this one, as a search by halves would try them. */
function* smallerCounts(count: number): Generator<number> {
  if (count > 2) yield 1;
  for (let less = count >> 1; less > 0; less >>= 1) yield count - less;
}

function* simplerBursts(burst: NonNullable<StepJson['burst']>): Generator<StepJson> {
  const { frames, times = 1, throttle } = burst;
  const of = (some: FrameJson[], count = times, most = throttle): StepJson => ({
    burst: { frames: some, ...(count > 1 && { times: count }), ...(most && { throttle: most }) },
  });
  for (const receive of frames) yield { receive };
  for (const count of smallerCounts(times)) yield of(frames, count);
  if (throttle) yield of(frames, times, 0);
  if (frames.length > 1) {
    // For a fault that takes a number of frames, whichever they are.
    for (const frame of frames) yield of([frame], frames.length * times);
    for (const index of frames.keys()) yield of(frames.toSpliced(index, 1));
  }
  for (const [index, frame] of frames.entries())
    for (const simpler of simplerFrames(frame)) yield of(frames.with(index, simpler));
}

function* simplerRepeats(repeat: NonNullable<StepJson['repeat']>, hasLeastRounds: boolean): Generator<StepJson> {
  const { times, vary, steps } = repeat;
  // A place's create and delete stand as far from the start as from the end, around a filter's.
  for (let start = 0; start < steps.length; start++)
    for (let count = steps.length - Math.max(1, start); count > 0; count--)
      yield { repeat: { ...repeat, steps: steps.toSpliced(start, count) } };
  for (let outer = 1; 2 * outer < steps.length; outer++)
    yield { repeat: { ...repeat, steps: steps.slice(outer, -outer) } };
  if (vary) yield { repeat: { times, steps } };
  for (const count of hasLeastRounds ? [] : smallerCounts(times)) yield { repeat: { ...repeat, times: count } };
  for (const [index, step] of steps.entries())
    for (const simpler of simplerSteps(step)) yield { repeat: { ...repeat, steps: steps.with(index, simpler) } };
}

function* simplerOpenings(open: NonNullable<StepJson['open']>): Generator<NonNullable<StepJson['open']>> {
  if (Object.keys(open).length > 0) yield {};
  for (const simpler of withoutOneKey(open)) if (Object.keys(simpler.keywords ?? simpler).length > 0) yield simpler;
}

function* simplerFilters(filter: FilterJson): Generator<FilterJson> {
  yield* withoutOneKey(filter);
  for (const [index, { field, mask, result, untaggedOrZero }] of filter.fields.entries()) {
    if (mask !== undefined)
      yield {
        ...filter,
        fields: filter.fields.with(index, { field, equal: result, ...(untaggedOrZero && { untaggedOrZero }) }),
      };
  }
}

/** @param hasLeastRounds It is a `repeat` that is known to need all its rounds. */
export function* simplerSteps(step: StepJson, hasLeastRounds = false): Generator<StepJson> {
  const {
    setFilter,
    receive,
    malformed,
    allocateQueue,
    completeAllocation,
    queueParameters,
    setMulticastList,
    setPacketFilter,
    failAllocation,
    junk,
  } = step;
  if (failAllocation) yield without(step, 'failAllocation');
  if (typeof failAllocation === 'number' && failAllocation > 1) yield { ...step, failAllocation: 1 };
  if (junk) yield without(step, 'junk');
  if (step.open) for (const open of simplerOpenings(step.open)) yield { ...step, open };
  if (step.burst) yield* simplerBursts(step.burst);
  if (step.repeat) yield* simplerRepeats(step.repeat, hasLeastRounds);
  if (step.returnPackets && step.returnPackets !== 'inOrder') yield { ...step, returnPackets: 'inOrder' };
  if (typeof step.createVPort === 'object') yield { ...step, createVPort: step.createVPort.id };
  if (setFilter) for (const simpler of simplerFilters(setFilter)) yield { ...step, setFilter: simpler };
  if (receive !== undefined) for (const simpler of simplerFrames(receive)) yield { ...step, receive: simpler };
  if (typeof malformed === 'object')
    for (const simpler of withoutOneKey(malformed)) yield { ...step, malformed: simpler };
  if (step.guarded) yield { receive };
  if (typeof allocateQueue === 'object') {
    yield { ...step, allocateQueue: allocateQueue.id };
    if (Object.keys(allocateQueue).length > 2)
      for (const simpler of withoutOneKey(allocateQueue)) yield { ...step, allocateQueue: simpler };
  }
  if (completeAllocation)
    for (const simpler of withoutOneKey(completeAllocation)) yield { ...step, completeAllocation: simpler };
  if (queueParameters)
    for (const simpler of withoutOneKey(queueParameters)) yield { ...step, queueParameters: simpler };
  if (setMulticastList)
    for (const simpler of withoutOneKey(setMulticastList)) yield { ...step, setMulticastList: simpler };
  if (setPacketFilter)
    for (const simpler of withoutOneKey(setPacketFilter)) yield { ...step, setPacketFilter: simpler };
}
