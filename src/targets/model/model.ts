import type { Adapter, AdapterEvent, Target } from '../../ndis/adapter.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import { STATUS } from '../../ndis/constants.js';
import type { Opening } from '../../ndis/features.js';
import type { InterfaceName, Mode, NdisVersion } from '../../ndis/versions.js';
import { ModelAdapter } from './adapter.js';
import { laterVersion, withDefaults, type Choices } from './choices.js';
import { Memory } from './memory.js';

/** The reference model as a target: a conforming driver of one NDIS version. */
export class ModelTarget implements Target {
  private events: AdapterEvent[] = [];
  private readonly choices: Choices;
  private readonly limits = new Map<InterfaceName, Capabilities>();

  constructor(
    private readonly ndis: NdisVersion = '6.30',
    choices: Partial<Choices> = {},
  ) {
    this.choices = withDefaults(choices);
  }

  open(mode: Mode, opening: Opening = {}): Adapter | number {
    if (mode.ndis !== this.ndis) return STATUS.NOT_SUPPORTED;
    const declares = mode.ndis === '6.30' ? laterVersion(this.choices) : undefined;
    const { keywords, failAllocation = 0 } = this.choices.features === 'all' ? opening : {};
    const raise = (event: AdapterEvent): void => void this.events.push(event);
    const memory = new Memory(this.choices, raise);
    memory.failing = failAllocation;
    if (memory.runsOut('the adapter')) return STATUS.RESOURCES;
    memory.failing = 0;
    if (keywords) return new ModelAdapter({ ...mode, declares }, this.choices, raise, memory, keywords);
    const known = this.limits.get(mode.interface);
    const adapter = new ModelAdapter({ ...mode, declares }, this.choices, raise, memory, undefined, known);
    this.limits.set(mode.interface, adapter.limits);
    return adapter;
  }

  takeEvents(): readonly AdapterEvent[] {
    const { events } = this;
    this.events = [];
    return events;
  }
}
