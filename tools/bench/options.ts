import { parseArgs } from 'node:util';
import { SetupError } from '#dist/files/errors.js';

export interface Options {
  /** Parts, groups of faults and faults. */
  readonly words: readonly string[];
  readonly seeds: number;
  /** Seconds that a fuzzer gets for one fault and seed. */
  readonly cap: number;
  readonly only?: 'ours' | 'libfuzzer';
  readonly json?: string;
  /** Of the soak. */
  readonly minutes: number;
}

function count(flag: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new SetupError(`--${flag} takes a whole number from 1, not ${text}`);
  return Number(text);
}

export function readOptions(): Options {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seeds: { type: 'string', default: '5' },
      cap: { type: 'string', default: '30' },
      only: { type: 'string' },
      json: { type: 'string' },
      minutes: { type: 'string', default: '10' },
    },
  });
  const { only, json } = values;
  if (only !== undefined && only !== 'ours' && only !== 'libfuzzer')
    throw new SetupError(`--only takes ours or libfuzzer, not ${only}`);
  return {
    words: positionals,
    seeds: count('seeds', values.seeds),
    cap: count('cap', values.cap),
    only,
    json,
    minutes: count('minutes', values.minutes),
  };
}
