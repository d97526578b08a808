import { buildFrame } from '../frames/build.js';
import type { BurstStep } from './scenario.js';

/** Frame n of a burst comes from this plus n. */
const FIRST_SOURCE = 0x02f3_0000_0001;

export function framesOf({ specs, times }: BurstStep): Uint8Array[] {
  return Array.from({ length: specs.length * times }, (_, index) => {
    const spec = specs[index % specs.length]!;
    return spec instanceof Uint8Array ? spec : buildFrame({ ...spec, source: spec.source ?? FIRST_SOURCE + index });
  });
}
