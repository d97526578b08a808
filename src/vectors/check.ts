// What a schema cannot say: that the parts of a step fit together, and that NDIS would let the steps through in order.
import type { JsonPath } from '../files/json-document.js';
import type { Mistake } from '../files/schema.js';
import { didYouMean } from '../files/suggest.js';
import { MAX_FRAME } from '../frames/ethernet.js';
import { CAPABILITY_LAYOUTS, type CapabilityQuery, type Condition } from '../model/capability-checks.js';
import { belongsTo, isUnadvertised, objection } from '../model/objection.js';
import { keywordAgainst } from '../model/opening.js';
import { AdapterState, type Action } from '../model/state.js';
import { TAGGING_KEYWORDS } from '../ndis/basic.js';
import { CAPABILITY_FLAGS } from '../ndis/capability-flags.js';
import { REQUEST_TYPE } from '../ndis/constants.js';
import { isLifeEvent, MAX_BURST } from '../ndis/features.js';
import { OPERATOR_NAMES } from '../ndis/filter.js';
import { parseHexBytes } from '../ndis/notation.js';
import { findMember, kindOf, memberPaths, REQUEST_FORMS } from '../ndis/requests.js';
import { isMode, steers, type InterfaceName } from '../ndis/versions.js';
import { framesOf } from '../scenario/burst.js';
import { bringsFrames, isPlain, type ByteCount, type RequestStep, type Step } from '../scenario/scenario.js';
import { compileStep } from './compile.js';
import {
  actionKeys,
  namesPermanent,
  PERMANENT,
  type ActionKey,
  type FilterJson,
  type FrameJson,
  type StepJson,
  type VectorJson,
} from './format.js';

const MAX_IPV4_OPTIONS = 40;
const MAX_PATCHES = 256;

class Misfit extends Error {
  constructor(
    readonly path: JsonPath,
    cause: string,
  ) {
    super(cause);
  }
}

function demand(fine: unknown, path: JsonPath, cause: string): void {
  if (!fine) throw new Misfit(path, cause);
}

function checkFilter(filter: FilterJson, name: InterfaceName): void {
  demand(
    !filter.queue || name === 'vmq' || name === 'basic',
    ['setFilter', 'queue'],
    `under ${name} a filter is on the default queue`,
  );
  demand(!filter.vport || name === 'sriov', ['setFilter', 'vport'], 'VPorts belong to the sriov interface');
  demand(
    name !== 'coalescing' || filter.maxCoalescingDelay !== undefined,
    ['setFilter'],
    'a coalescing filter needs "maxCoalescingDelay"',
  );
  filter.fields.forEach((test, i) => {
    const path = ['setFilter', 'fields', i];
    demand(
      OPERATOR_NAMES.filter((operator) => operator in test).length === 1,
      path,
      'a test needs exactly one of "equal", "notEqual" and "mask"',
    );
    demand(
      !test.untaggedOrZero || test.field.startsWith('mac.'),
      [...path, 'untaggedOrZero'],
      'this flag belongs on a MAC header test',
    );
  });
}

function checkFrame(frame: FrameJson, path: JsonPath): void {
  if (typeof frame === 'string')
    return demand(parseHexBytes(frame).length <= MAX_FRAME, path, `a frame has at most ${MAX_FRAME} bytes`);
  const { arp, ipv4, ipv6, udp, nvgre, vxlan } = frame;
  demand(
    typeof frame.length !== 'string' || path.at(-1) !== 'inner',
    [...path, 'length'],
    'only the outer frame can be as long as the MTU allows',
  );
  demand(
    frame.destination !== PERMANENT || path.at(-1) !== 'inner',
    [...path, 'destination'],
    'only the outer frame can be for the permanent address',
  );
  demand(
    !frame.overwrite || path.at(-1) !== 'inner',
    [...path, 'overwrite'],
    'this belongs to the outer frame, and counts from its start',
  );
  const offsets = Object.keys(frame.overwrite ?? {});
  demand(offsets.length <= MAX_PATCHES, [...path, 'overwrite'], `more than the limit of ${MAX_PATCHES} offsets`);
  for (const offset of offsets)
    demand(
      /^(0|[1-9]\d{0,4})$/.test(offset),
      [...path, 'overwrite', offset],
      'expected a decimal offset as the key, such as "22"',
    );
  demand([arp, ipv4, ipv6].filter(Boolean).length <= 1, path, 'a frame has only one of "arp", "ipv4" and "ipv6"');
  demand(!(udp && nvgre), path, 'a frame has only one of "udp" and "nvgre"');
  demand(!(vxlan && (udp ?? nvgre)), path, 'a frame with "vxlan" has neither "udp" nor "nvgre"');
  demand(!(frame.tcp && (udp ?? nvgre ?? vxlan)), path, 'a frame with "tcp" has no "udp", "nvgre" or "vxlan"');
  for (const key of ['udp', 'tcp', 'nvgre', 'vxlan'] as const)
    demand(!frame[key] || ipv4 || ipv6, [...path, key], `"${key}" needs "ipv4" or "ipv6" beside it`);
  demand(
    parseHexBytes(ipv4?.options ?? '').length <= MAX_IPV4_OPTIONS,
    [...path, 'ipv4', 'options'],
    `IPv4 has room for ${MAX_IPV4_OPTIONS} bytes of options`,
  );
  if (nvgre) checkFrame(nvgre.inner, [...path, 'nvgre', 'inner']);
  if (vxlan) checkFrame(vxlan.inner, [...path, 'vxlan', 'inner']);
}

function checkConditions(query: CapabilityQuery, conditions: Readonly<Record<string, Condition>>): void {
  const { members } = CAPABILITY_LAYOUTS[query];
  for (const [member, condition] of Object.entries(conditions)) {
    for (const bounds of [condition].flat()) {
      if (typeof bounds === 'number') continue;
      for (const flag of [...(bounds.has ?? []), ...(bounds.lacks ?? [])]) {
        demand(
          CAPABILITY_FLAGS[flag][0] === member,
          ['expect', member],
          `${flag} is a flag of ${CAPABILITY_FLAGS[flag][0]}`,
        );
      }
      for (const bound of [bounds.atLeast, bounds.above]) {
        if (typeof bound === 'string')
          demand(
            members.has(bound),
            ['expect', member],
            `there is no member "${bound}"${didYouMean(bound, members.keys())}`,
          );
      }
    }
  }
}

function checkMalformation({ action, malformed }: RequestStep): void {
  if (!malformed) return;
  if (isLifeEvent(action))
    throw new Misfit(
      ['malformed'],
      `${action.kind === 'reset' ? 'a reset' : `"${action.kind}"`} has no buffer to damage`,
    );
  if (action.kind === 'unknownRequest') throw new Misfit(['malformed'], 'an unknown request has no form to damage');
  const hasLimit = ['allocateQueue', 'createVPort', 'allocateVf', 'setMulticastList'].includes(action.kind);
  demand(
    malformed !== 'pastLimit' || hasLimit,
    ['malformed'],
    'only a queue, a VPort or a multicast list can be past the limit',
  );
  if (typeof malformed === 'string') return;
  const known = memberPaths(REQUEST_FORMS[action.kind]);
  for (const path of Object.keys(malformed.set ?? {})) {
    demand(
      findMember(action.kind, path),
      ['malformed', 'set', path],
      `this request has no member "${path}"${didYouMean(path, known)}`,
    );
  }
}

/** A range the wrong way round would fail every driver. */
function checkRange(range: ByteCount | undefined, path: JsonPath): void {
  if (Array.isArray(range))
    demand(range[0] <= range[1], path, `the least comes first: no number lies from ${range[0]} to ${range[1]}`);
}

/** Steps that cannot fail, or that stand for several. */
const NO_FAILING_ALLOCATION: readonly ActionKey[] = [
  'pause',
  'link',
  'surpriseRemoval',
  'holdPackets',
  'returnPackets',
  'burst',
  'advance',
  'fill',
  'exceed',
  'probeFilled',
  'unfill',
  'repeat',
  'everySequence',
];

/** What stands beside the action, and what the interface lacks. */
function checkCompanions(json: StepJson, key: ActionKey, name: InterfaceName): void {
  const { burst, junk, query, failAllocation } = json;
  demand(
    junk === undefined || ['completeAllocation', 'queueParameters', 'vportParameters'].includes(key),
    ['junk'],
    '"junk" goes beside "completeAllocation", "queueParameters" or "vportParameters", or inside "setFilter"',
  );
  const canFail = !NO_FAILING_ALLOCATION.includes(key) && (query ?? 'matchCount') === 'matchCount' && !json.malformed;
  demand(
    canFail || failAllocation === undefined,
    ['failAllocation'],
    'an allocation can fail during "open", "restart", "receive" or a well-formed request',
  );
  demand(
    steers(name) || !(json.everySequence ?? json.fill === 'vlans'),
    [key],
    'this belongs to the vmq and sriov interfaces',
  );
  demand(name !== 'coalescing' || !burst, [key], 'this belongs to the vmq, sriov and basic interfaces');
  demand(
    !burst || burst.frames.length * (burst.times ?? 1) <= MAX_BURST,
    ['burst'],
    `a burst has at most ${MAX_BURST} frames`,
  );
}

/** What only the basic interface has, and what only it lacks. */
function checkBasic(json: StepJson, key: ActionKey, name: InterfaceName): void {
  const { open, fill, exceed, probeFilled, unfill, query, malformed } = json;
  if (name === 'basic') {
    const aboutFilters = probeFilled ?? unfill ?? [fill, exceed].includes('filters');
    const aboutCapabilities = query === 'capabilities' || query === 'hardwareCapabilities';
    demand(!aboutFilters && !aboutCapabilities, [key], 'the basic interface has no receive filters');
    const isRefused = isUnadvertised(key as Action['kind'], name);
    return demand(
      !isRefused || !malformed,
      ['malformed'],
      'under the basic interface, this request is refused as it is',
    );
  }
  const cause = 'this belongs to the basic interface';
  for (const keyword of TAGGING_KEYWORDS)
    demand(open?.keywords?.[keyword] === undefined, ['open', 'keywords', keyword], cause);
  demand(open?.promiscuous === undefined, ['open', 'promiscuous'], cause);
  demand(!namesPermanent(json), [key], `"${PERMANENT}" belongs to the basic interface`);
}

function compileChecked(json: StepJson, name: InterfaceName): Step {
  const keys = actionKeys(json);
  demand(keys.length > 0, [], 'a step needs an action, such as "setFilter" or "receive"');
  demand(keys.length === 1, [keys[1]!], `a step has one action, and this one has "${keys[0]}" already`);
  if (json.setFilter) checkFilter(json.setFilter, name);
  if (json.receive !== undefined) checkFrame(json.receive, ['receive']);
  json.burst?.frames.forEach((frame, i) => checkFrame(frame, ['burst', 'frames', i]));
  checkCompanions(json, keys[0]!, name);
  checkBasic(json, keys[0]!, name);
  let step: Step;
  try {
    step = compileStep(json, 0);
    if (step.kind === 'burst') framesOf({ ...step, times: 1 });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Misfit([keys[0]!], error.message);
  }
  demand(step.kind === 'request' || !json.malformed, ['malformed'], 'only a request can be malformed');
  const takesExpect = isPlain(step) && !['burst', 'open', 'hardware', 'attributes'].includes(step.kind);
  demand(takesExpect || json.expect === undefined, ['expect'], `the rules judge "${keys[0]}"; it takes no "expect"`);
  if (step.kind === 'request') {
    checkMalformation(step);
    const known = step.action.kind === 'unknownRequest' && kindOf(step.action.oid, REQUEST_TYPE[step.action.type]);
    demand(!known, ['unknownRequest'], `this is the request that "${known}" sends`);
    for (const key of ['bytesNeeded', 'bytesRead', 'bytesWritten'] as const)
      checkRange(step.expect?.[key], ['expect', key]);
    checkRange(step.expect?.count, ['expect']);
  }
  if (step.kind === 'capabilities') for (const conditions of step.expect ?? []) checkConditions(step.query, conditions);
  const needs = { queues: 'vmq', vports: 'sriov', vfs: 'sriov', switchCapabilities: 'sriov', attributes: 'basic' }[
    (json.fill ?? json.exceed ?? json.query) as string
  ];
  demand(!needs || needs === name, [keys[0]!], `this belongs to the ${needs} interface`);
  return step;
}

/** Follows the steps as NDIS would, taking each request to end as the vector expects. */
function follow(state: AdapterState, step: Step, idsAreKnown: boolean): void {
  demand(!state.removed, [], 'nothing follows "surpriseRemoval"');
  demand(!state.linkDown || !bringsFrames(step), [], 'no frame arrives while the link is down');
  demand(
    !state.lowPower || step.kind !== 'attributes',
    [],
    'NDIS would stop this request: the adapter is at low power',
  );
  if (step.kind !== 'request') return;
  const action = state.complete(step.action);
  const problem = objection(state, action);
  if (step.malformed === 'unknownId' && belongsTo(action.kind, state.mode.interface)) {
    return demand(problem ?? !idsAreKnown, ['malformed'], 'everything that this request names exists at this point');
  }
  demand(
    !problem || (!idsAreKnown && belongsTo(action.kind, state.mode.interface)),
    [],
    `NDIS would stop this request: ${problem}`,
  );
  if (isUnadvertised(action.kind, state.mode.interface)) return;
  if (!problem && !step.malformed && ['success', 'any'].includes(step.expect?.status ?? 'success')) state.apply(action);
}

/** Does `work`, and puts `path` before that of a mistake which it finds. */
function within(path: JsonPath, work: () => void, remark = ''): void {
  try {
    work();
  } catch (error) {
    throw error instanceof Misfit ? new Misfit([...path, ...error.path], error.message + remark) : error;
  }
}

/** A vector's steps, taken in order. */
class Timeline {
  private readonly state: AdapterState;
  private idsAreKnown = true;

  constructor(private readonly name: InterfaceName) {
    this.state = new AdapterState({ ndis: '6.30', interface: name });
  }

  add(json: StepJson): void {
    const { repeat } = json;
    // The second round shows whether the steps can follow themselves.
    for (const remark of repeat ? ['', ' (in the second round)'].slice(0, repeat.times) : [])
      repeat!.steps.forEach((inner, index) =>
        within(['repeat', 'steps', index], () => this.addRepeated(inner), remark),
      );
    const step = compileChecked(json, this.name);
    if (repeat) return;
    // From here on, what exists depends on the driver.
    this.idsAreKnown &&= isPlain(step) && (step.kind !== 'request' || step.expect?.status !== 'any');
    follow(this.state, step, this.idsAreKnown);
  }

  private addRepeated(json: StepJson): void {
    const misplaced = (['open', 'repeat', 'everySequence', 'fill', 'exceed', 'probeFilled', 'unfill'] as const).find(
      (key) => json[key],
    );
    demand(!misplaced, [misplaced!], `"${misplaced}" cannot be repeated`);
    demand(json.failAllocation !== 'each', ['failAllocation'], '"each" cannot be repeated; name one allocation');
    this.add(json);
  }
}

/** What depends on where a step stands in its vector. */
function checkPosition({ steps, interface: name }: VectorJson, index: number, firstEach: number): void {
  const { open, everySequence, failAllocation, query } = steps[index]!;
  const keyword = keywordAgainst(name, steps[0]!.open?.keywords);
  demand(!open || index === 0, ['open'], '"open" is the first step');
  demand(!everySequence || steps.length === 1, ['everySequence'], '"everySequence" is the only step of its vector');
  demand(
    failAllocation !== 'each' || index === firstEach,
    ['failAllocation'],
    `a vector has "each" once, and step ${firstEach + 1} has it already`,
  );
  demand(
    !keyword || index === 0 || query === 'hardwareCapabilities',
    [],
    `with ${keyword} at 0 there is no ${name} interface, so only "query": "hardwareCapabilities" may follow`,
  );
}

export function checkVector(vector: VectorJson): Mistake | undefined {
  if (!isMode({ ndis: '6.20', interface: vector.interface }) && vector.ndis?.includes('6.30') === false) {
    return { path: ['ndis'], cause: `the ${vector.interface} interface needs NDIS 6.30` };
  }
  const timeline = new Timeline(vector.interface);
  const firstEach = vector.steps.findIndex(({ failAllocation }) => failAllocation === 'each');
  try {
    for (const [index, json] of vector.steps.entries())
      within(['steps', index], () => {
        checkPosition(vector, index, firstEach);
        timeline.add(json);
      });
    return undefined;
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    return { path: error.path, cause: error.message };
  }
}
