// A vector, step by step: which test of which filter passed, what is allowed, and why.
import { describeFrame } from '../frames/describe.js';
import { ABSENT } from '../frames/parse.js';
import type { Allowance } from '../model/allowance.js';
import { ATTRIBUTE_RULES } from '../model/attributes.js';
import { blameLoss, describeAllowed } from '../model/steering.js';
import { describeCondition } from '../model/capability-checks.js';
import type { LiveFilter } from '../model/live-filter.js';
import { matchApartFromVlan, matchFilter, matchTest, matchVlan, MAYBE, NO, type Arrival } from '../model/match.js';
import { SHORT_BUFFER_RULES } from '../model/reply.js';
import { silenceRule } from '../model/traffic.js';
import { declaredBy } from '../targets/model/choices.js';
import { ModelTarget } from '../targets/model/model.js';
import { countFrames } from '../model/verdict.js';
import { deadline } from '../model/held-frames.js';
import { statusName } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { describeTest, type FieldTest } from '../ndis/filter.js';
import { formatHex, formatMac, formatValue } from '../ndis/notation.js';
import type { NdisVersion } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import { describeActual, describeOutcome } from '../runner/expectation.js';
import { describeFilter } from '../runner/failure.js';
import type { Playback, Played } from '../runner/playback.js';
import { runVector } from '../runner/run-vector.js';
import { framesOf } from '../scenario/burst.js';
import type { PlainStep } from '../scenario/scenario.js';
import { decompileStep } from '../vectors/decompile.js';
import { actionKeys, writtenSteps, type Vector } from '../vectors/format.js';
import { formatRows, type Row } from './failure.js';
import { plural, visible } from './text.js';

const FEW_FILTERS = 8;
const TEST_WORDS = ['fails', 'open', 'passes'];
const FILTER_WORDS = ['does not match', 'may match', 'matches'];

/** The open point that keeps a test from having one result. */
function openPoint(test: FieldTest, live: LiveFilter, { frame, inner }: Arrival): RuleId {
  if (inner ?? live.filter.gre) return 'OPEN-NVGRE';
  if (live.oddVlanCondition && test.field === FIELD['mac.vlanId']) return 'OPEN-ODD-VLAN-FILTER';
  if (frame.open & (1 << FIELD['mac.protocol'].index) && !frame.cut) return 'OPEN-ENCAPSULATION';
  if (frame.get(test.field) === ABSENT) return 'OPEN-ABSENT-HEADER';
  if (frame.odd) return 'OPEN-ODD-FRAMES';
  return test.field === FIELD['ipv6.protocol'] ? 'OPEN-IPV6-PROTOCOL' : 'OPEN-UDP-BEHIND-OPTIONS';
}

function filterRows(live: LiveFilter, arrival: Arrival, playback: Playback, reasons: Set<RuleId>): Row[] {
  const { filter } = live;
  const read = (test: FieldTest): string => {
    const value = (filter.gre && arrival.inner ? arrival.inner : arrival.frame).get(test.field);
    return value === ABSENT ? 'the frame has none' : `the frame has ${formatValue(test.field, value)}`;
  };
  const rows = live.otherTests.map((test): Row => {
    const truth = matchTest(test, filter.gre, arrival);
    if (truth === MAYBE) reasons.add(openPoint(test, live, arrival));
    return [
      '',
      `  ${TEST_WORDS[truth]!.padEnd(6)}  ${describeTest({ ...test, untaggedOrZero: false })}; ${read(test)}`,
    ];
  });
  if (live.flagged || live.vlanTests.length > 0) {
    const idTest = live.vlanTests[0] ?? { ...filter.tests[0]!, field: FIELD['mac.vlanId'] };
    const truth = matchVlan(live, arrival);
    if (truth === MAYBE) reasons.add(openPoint(idTest, live, arrival));
    const condition = [
      ...live.vlanTests.map((test) => describeTest({ ...test, untaggedOrZero: false })),
      ...(live.flagged ? ['untagged or VLAN id 0'] : []),
    ];
    rows.push(['', `  ${TEST_WORDS[truth]!.padEnd(6)}  ${condition.join(' and ')}; ${read(idTest)}`]);
  }
  const place = playback.oracle.coalescing
    ? ''
    : ` on ${playback.state.placeWord} ${filter.place}${playback.state.isReady(filter.place) ? '' : ' (not up)'}`;
  return [[`filter ${filter.id}`, `${FILTER_WORDS[matchFilter(live, arrival)]}${place}`], ...rows];
}

/** Of a long table, only the filters that come near to matching. */
function rowsOfFilters(arrival: Arrival, playback: Playback, reasons: Set<RuleId>): Row[] {
  const { filters } = playback.state;
  const shown = filters.filter((live) => filters.length <= FEW_FILTERS || matchApartFromVlan(live, arrival) !== NO);
  const others: Row[] =
    shown.length < filters.length
      ? [['others', `${plural(filters.length - shown.length, 'filter')} with no match`]]
      : [];
  return [...shown.flatMap((live) => filterRows(live, arrival, playback, reasons)), ...others];
}

function allowedText(allowance: Allowance, { state, oracle }: Playback, reasons: Set<RuleId>): string {
  const { sure, candidates, admitted, dropBy } = allowance;
  const { frame } = allowance.arrival;
  const removal = sure && allowance.removalOn(sure.filter.place);
  const matched = oracle.coalescing ? 'COALESCE-HOLD' : 'FILTER-MATCH';
  const unmatched = oracle.coalescing ? 'COALESCE-OTHER-FRAME' : blameLoss(state, state.tagging && frame).rules[0];
  const rejection = allowance.foreign
    ? 'VLAN-FOREIGN-REJECTED'
    : allowance.mayCollide
      ? 'OPEN-MULTICAST-HASH'
      : 'PACKET-FILTER-REJECTS';
  const overlap = new Set(candidates.map(({ filter }) => filter.place)).size > 1;
  const rules = [
    state.lowPower && oracle.coalescing
      ? 'COALESCE-POWER'
      : silenceRule(state)
        ? silenceRule(state)
        : sure
          ? matched
          : admitted
            ? unmatched
            : rejection,
    removal,
    overlap && 'OPEN-OVERLAP',
    allowance.group && !state.tagging && 'OPEN-GROUP-FRAMES',
    (admitted || !state.tagging) && dropBy,
    ...(removal || frame.tag !== 'dot1q' ? [] : (state.tagging?.adviceOn(frame) ?? (['OPEN-TAG'] as const))),
  ] as const;
  for (const rule of rules) if (rule) reasons.add(rule);
  const tag = removal ? '; the tag has to be removed' : '';
  if (state.paused || (!oracle.coalescing && silenceRule(state))) return 'no indication now';
  if (!oracle.coalescing)
    return `${describeAllowed(state, allowance)}${allowance.places.filter((place) => allowance.allowsCopyOn(place)).length > 1 ? ', or copies on several of these' : ''}${tag}`;
  if (state.lowPower || !admitted) return 'dropped';
  const options = [
    candidates.length > 0 && 'held',
    (!sure || dropBy || candidates.some(({ filter }) => filter.delay === 0)) &&
      'indicated at once, after all that is held',
    allowance.mayDrop && 'dropped',
  ];
  return options.filter(Boolean).join(' or ') + tag;
}

function stepRows(step: PlainStep, played: Played, playback: Playback): Row[] {
  const { state, capabilities, oracle } = playback;
  const { allowance, duty, reply, verdict } = played;
  const reasons = new Set<RuleId>();
  const rows: Row[] = [];
  if (step.kind === 'request') {
    if (step.action.kind === 'setFilter')
      rows.push([`filter ${step.action.filter.id}`, describeFilter(state.complete(step.action).filter, state)]);
    rows.push([
      'allowed',
      step.malformed
        ? 'see the rules'
        : { accept: 'success', refuse: 'a failure status', either: 'success or a failure status' }[duty!.answer],
    ]);
    reasons.add(step.malformed && step.malformed !== 'pastLimit' ? 'MALFORMED-REQUEST' : duty!.rule);
    const short = SHORT_BUFFER_RULES[step.action.kind];
    if (short && step.malformed && step.expect?.status === 'invalidLength') reasons.add(short);
    const { bytesRead, bytesWritten, queueState } = step.expect ?? {};
    const counted = (bytesRead ?? bytesWritten) !== undefined;
    if (counted) reasons.add('REQUEST-BYTE-COUNTS');
    if (queueState) reasons.add('QUEUE-STATE-HEADER');
    const extras = [
      counted && `BytesRead ${reply!.bytesRead}, BytesWritten ${reply!.bytesWritten}`,
      step.action.kind === 'matchCount' && `count ${reply!.count}`,
      verdict.released.length > 0 && `${countFrames(verdict.released.length)} released`,
    ];
    rows.push(['model', [statusName(reply!.status), ...extras].filter(Boolean).join(', ')]);
  } else if (step.kind === 'capabilities') {
    for (const [index, conditions] of (step.expect ?? []).entries()) {
      const text = Object.entries(conditions).map(([member, condition]) => `${member} ${describeCondition(condition)}`);
      rows.push([index === 0 ? 'expect' : 'or', text.join(' and ')]);
    }
  } else if (step.kind === 'burst') {
    reasons.add('BURST-STEERED').add('OPEN-NO-BUFFERS');
    rows.push(...step.specs.map((_, index): Row => ['frame', describeFrame(framesOf({ ...step, times: 1 })[index]!)]));
    rows.push([
      'model',
      `${plural(verdict.own.length, 'indication')} of ${countFrames(step.specs.length * step.times)}`,
    ]);
  } else if (step.kind === 'attributes') {
    for (const rule of ATTRIBUTE_RULES) reasons.add(rule);
    const { macOptions, permanentAddress } = capabilities.basic!;
    const text = `MacOptions ${formatHex(macOptions, 4)}, permanent address ${formatMac(permanentAddress)}`;
    rows.push(['model', `${text}, total size ${playback.state.totalSize}`]);
  } else if (step.kind === 'open' || step.kind === 'hardware') {
    if (step.kind === 'hardware') reasons.add('CAPS-HARDWARE');
    const name = capabilities.mode.interface;
    rows.push([
      'model',
      `address ${formatMac(capabilities.address)}, ${name === 'basic' ? `MTU ${capabilities.mtu}` : `${name} filters ${capabilities.enabled ? 'enabled' : 'not enabled'}`}`,
    ]);
  } else {
    if (step.kind === 'receive') {
      rows.push(['frame', describeFrame(step.frame)], ...rowsOfFilters(allowance!.arrival, playback, reasons));
      rows.push(['allowed', allowedText(allowance!, playback, reasons)]);
    } else if (oracle.coalescing) reasons.add('COALESCE-TIMER');
    if (step.expect) rows.push(['expect', step.expect.map(describeOutcome).join(' or ')]);
    rows.push(['model', describeActual(verdict, step.kind, capabilities)]);
  }
  const { held = [], now } = oracle.coalescing ?? {};
  if (deadline(held) < Infinity)
    rows.push(['held', `${countFrames(held.length)} at ${now} ms, due by ${deadline(held)} ms`]);
  return [...rows, ...[...reasons].map((rule): Row => ['why', `${rule}: ${ruleOf(rule).statement}`])];
}

/** Plays a vector against the model at one version. */
export function explainVector(vector: Vector, ndis: NdisVersion): string {
  const lines = [
    `${visible(vector.id)}  ${visible(vector.file)}:${vector.line}  ${vector.interface} at NDIS ${ndis}`,
    visible(vector.title),
  ];
  const declares = writtenSteps(vector.steps).some(({ enableVxlan }) => enableVxlan) ? '6.50' : 'nothing';
  const attempt = runVector(
    new ModelTarget(ndis, { declares }),
    vector,
    ndis,
    { ...declaredBy({}), depth: 1 },
    {
      after(number, step, played, playback) {
        const json = decompileStep(step, playback.capabilities);
        const key = actionKeys(json)[0]!;
        const detail =
          key === 'receive' || key === 'burst' || key === 'setFilter' || json[key] === true
            ? ''
            : ` ${JSON.stringify(json[key])}`;
        const { repeat, failAllocation } = vector.steps[number - 1]!;
        const rounds = repeat ? `first of ${plural(repeat.times, 'round')}, ` : '';
        const failing = failAllocation ? `, failing allocation: ${failAllocation}` : '';
        lines.push(
          '',
          visible(
            `step ${number}, ${rounds}${key}${detail}${json.malformed ? `, malformed: ${JSON.stringify(json.malformed)}` : ''}${failing}`,
          ),
        );
        lines.push(
          played
            ? formatRows(stepRows(step, played, playback))
            : '  passed over: it does not apply to the adapter as it now is',
        );
      },
    },
  );
  const { verdict, failure, reason, covered } = attempt;
  if (covered)
    lines.push(
      '',
      'step 1, everySequence',
      formatRows([['model', `${plural(covered.sequences, 'sequence')} of one change; a run goes on to its --depth`]]),
    );
  const detail = failure
    ? ` at step ${failure.step}: expected ${failure.expected}; actual ${failure.actual}`
    : reason
      ? `: ${reason}`
      : '';
  return [...lines, '', visible(`On the model: ${verdict}${detail}`)].join('\n');
}
