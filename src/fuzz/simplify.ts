// Ways to make one step simpler, each a single change.
import type { FilterJson, FrameDescription, StepJson } from '../vectors/format.js';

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

/** Copies of an object with one key taken out, at any depth. */
function* withoutOneKey<T extends object>(value: T): Generator<T> {
  for (const [key, item] of Object.entries(value) as [string, unknown][]) {
    if (Array.isArray(value)) {
      if (value.length > 1) yield value.toSpliced(Number(key), 1) as T;
    } else if (!ESSENTIAL.has(key)) {
      yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key)) as T;
    }
    if (typeof item !== 'object' || item === null) continue;
    for (const simpler of withoutOneKey(item))
      yield (Array.isArray(value) ? value.with(Number(key), simpler) : { ...value, [key]: simpler }) as T;
  }
}

function isWhole(frame: FrameDescription | string): boolean {
  if (typeof frame === 'string') return true;
  return (
    Boolean(frame.ipv4 ?? frame.ipv6 ?? !(frame.udp ?? frame.nvgre)) && (!frame.nvgre || isWhole(frame.nvgre.inner))
  );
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

export function* simplerSteps(step: StepJson): Generator<StepJson> {
  const {
    setFilter,
    receive,
    malformed,
    allocateQueue,
    completeAllocation,
    queueParameters,
    setMulticastList,
    setPacketFilter,
  } = step;
  if (setFilter) for (const simpler of simplerFilters(setFilter)) yield { ...step, setFilter: simpler };
  if (typeof receive === 'object')
    for (const simpler of withoutOneKey(receive)) if (isWhole(simpler)) yield { ...step, receive: simpler };
  if (typeof malformed === 'object')
    for (const simpler of withoutOneKey(malformed)) yield { ...step, malformed: simpler };
  if (step.guarded) yield { receive };
  if (typeof allocateQueue === 'object') yield { ...step, allocateQueue: allocateQueue.id };
  if (completeAllocation)
    for (const simpler of withoutOneKey(completeAllocation)) yield { ...step, completeAllocation: simpler };
  if (queueParameters)
    for (const simpler of withoutOneKey(queueParameters)) yield { ...step, queueParameters: simpler };
  if (setMulticastList)
    for (const simpler of withoutOneKey(setMulticastList)) yield { ...step, setMulticastList: simpler };
  if (setPacketFilter)
    for (const simpler of withoutOneKey(setPacketFilter)) yield { ...step, setPacketFilter: simpler };
}
