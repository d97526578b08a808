// The rounds of a `repeat`. A table that leaks an entry for each value shows it only if the values keep changing.
import { buildFrame, type FrameSpec } from '../frames/build.js';
import { longestFrame, MIN_FRAME } from '../frames/ethernet.js';
import { isOrdinaryVlanTest, MAX_VLAN_ID } from '../model/live-filter.js';
import type { Action } from '../model/state.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { FIELD } from '../ndis/fields.js';
import { isVlanTest, type FieldTest } from '../ndis/filter.js';
import { BROADCAST } from '../ndis/notation.js';
import type { Outcome, PlainStep, RepeatStep } from './scenario.js';

/** Leaves the last octet to tell a vector's addresses apart. */
const ADDRESS_STRIDE = 256;
/** The first octet says what kind of address it is, and stays. */
const BELOW_FIRST_OCTET = 2 ** 40;

/** What the rounds have to know of the adapter. */
export type Varying = Pick<Capabilities, 'address' | 'mtu'>;

class Round {
  /** @param number From 0, which changes nothing. */
  constructor(
    private readonly repeat: RepeatStep,
    private readonly capabilities: Varying,
    private readonly number: number,
  ) {}

  step(step: PlainStep): PlainStep {
    if (step.kind === 'request') {
      const action = this.action(step.action);
      return action === step.action ? step : { ...step, action };
    }
    if (step.kind === 'burst')
      return { ...step, specs: step.specs.map((spec) => (spec instanceof Uint8Array ? spec : this.frame(spec))) };
    if (step.kind === 'advance') return { ...step, expect: step.expect?.map((outcome) => this.outcome(outcome)) };
    if (step.kind !== 'receive' || !step.spec) return step;
    const spec = this.frame(step.spec);
    return { ...step, spec, frame: buildFrame(spec), expect: step.expect?.map((outcome) => this.outcome(outcome)) };
  }

  private address(address: number): number {
    if (!this.repeat.vary.includes('address') || address === BROADCAST || address === this.capabilities.address)
      return address;
    const rest = address % BELOW_FIRST_OCTET;
    return address - rest + ((rest + this.number * ADDRESS_STRIDE) % BELOW_FIRST_OCTET);
  }

  private vlan(id: number | undefined): number | undefined {
    return this.repeat.vary.includes('vlan') && id && id <= MAX_VLAN_ID
      ? ((id - 1 + this.number) % MAX_VLAN_ID) + 1
      : id;
  }

  private length({ length, tags = [] }: FrameSpec): number | undefined {
    if (!this.repeat.vary.includes('length') || length === undefined) return length;
    const lengths = longestFrame(this.capabilities.mtu, tags.length > 0) - MIN_FRAME + 1;
    return MIN_FRAME + ((Math.max(0, length - MIN_FRAME) + this.number) % Math.max(1, lengths));
  }

  private frame(spec: FrameSpec): FrameSpec {
    const inside = <T extends { inner: FrameSpec | Uint8Array }>(tunnel?: T): T | undefined =>
      !tunnel || tunnel.inner instanceof Uint8Array
        ? tunnel
        : { ...tunnel, inner: { ...this.frame(tunnel.inner), length: tunnel.inner.length } };
    return {
      ...spec,
      destination: spec.destination && this.address(spec.destination),
      tags: spec.tags?.map((tag) => ({ ...tag, id: this.vlan(tag.id) })),
      length: this.length(spec),
      nvgre: inside(spec.nvgre),
      vxlan: inside(spec.vxlan),
    };
  }

  private test(test: FieldTest): FieldTest {
    if (isVlanTest(test)) return isOrdinaryVlanTest(test) ? { ...test, value: this.vlan(test.value)! } : test;
    const isAddress = test.field === FIELD['mac.destination'] && test.operator !== 'mask' && test.value !== 0;
    return isAddress ? { ...test, value: this.address(test.value) } : test;
  }

  private action(action: Action): Action {
    if (action.kind === 'setFilter')
      return { ...action, filter: { ...action.filter, tests: action.filter.tests.map((test) => this.test(test)) } };
    if (action.kind === 'setMulticastList')
      return { ...action, addresses: action.addresses.map((address) => this.address(address)) };
    return action;
  }

  private outcome(outcome: Outcome): Outcome {
    if (typeof outcome === 'string' || !outcome.vlanInfo) return outcome;
    return { ...outcome, vlanInfo: { ...outcome.vlanInfo, id: this.vlan(outcome.vlanInfo.id) } };
  }
}

/** @param number From 0. */
export function roundOf(repeat: RepeatStep, number: number, capabilities: Varying): readonly PlainStep[] {
  if (number === 0 || repeat.vary.length === 0) return repeat.steps;
  const round = new Round(repeat, capabilities, number);
  return repeat.steps.map((step) => round.step(step));
}
