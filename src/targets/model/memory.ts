import type { AdapterEvent } from '../../ndis/adapter.js';
import type { Choices } from './choices.js';

/** The model's allocations: two for whatever it does. */
export class Memory {
  /** How many allocations are left until one fails; 0 if none is to. */
  failing = 0;
  /** It has coped with a failure by making do with one buffer a ring. */
  isShort = false;

  constructor(
    private readonly choices: Choices,
    private readonly raise: (event: AdapterEvent) => void,
  ) {}

  /** Whether the model has to give up what it is about to do. */
  runsOut(purpose: string): boolean {
    if (this.failing === 0) return false;
    const fails = this.failing <= 2;
    this.failing = Math.max(0, this.failing - 2);
    if (fails) this.raise({ kind: 'noMemory', site: `the memory for ${purpose}` });
    this.isShort ||= fails && this.choices.noMemory === 'makeDo';
    return fails && this.choices.noMemory === 'refuse';
  }
}
