import type { Adapter, AdapterEvent, Target } from '../../ndis/adapter.js';
import { STATUS } from '../../ndis/constants.js';
import type { Opening } from '../../ndis/features.js';
import type { Mode, NdisVersion } from '../../ndis/versions.js';
import { ModelAdapter } from './adapter.js';
import { laterVersion, withDefaults, type Choices } from './choices.js';
import { Memory } from './memory.js';

/** The reference model as a target: a conforming driver of one NDIS version. */
export class ModelTarget implements Target {
  private events: AdapterEvent[] = [];
  private readonly choices: Choices;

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
    return new ModelAdapter({ ...mode, declares }, this.choices, raise, memory, keywords);
  }

  takeEvents(): readonly AdapterEvent[] {
    const { events } = this;
    this.events = [];
    return events;
  }
}
