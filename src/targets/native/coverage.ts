// The fuzzer's end of native/coverage/coverage.c, whose sizes and layout these are.
import type { LibraryHandle } from 'koffi';
import type { Comparison, Feedback } from '../../ndis/feedback.js';
import { hasExport } from './library.js';
import { guardedRegion } from './system.js';

const MAX = { features: 65536, constants: 2048, comparisons: 512 };
const COMPARISON = { sizeof: 72, point: 0, kind: 4, length: 5, isOpen: 6, left: 8, right: 40 };
const KINDS = ['constant', 'variable', 'memory'] as const;
const NONE: readonly number[] = [];

function comparisonAt(log: Uint8Array, at: number): Comparison {
  const operand = (start: number): Uint8Array => log.subarray(start, start + log[at + COMPARISON.length]!);
  return {
    point: log[at + COMPARISON.point]! | (log[at + COMPARISON.point + 1]! << 8),
    left: operand(at + COMPARISON.left),
    right: operand(at + COMPARISON.right),
    kind: KINDS[log[at + COMPARISON.kind]!]!,
    isOpen: log[at + COMPARISON.isOpen] !== 0,
  };
}

/** Starts the hooks that `build` adds to a library; undefined if it lacks them. */
export function instrumentedFeedback(handle: LibraryHandle): Feedback | undefined {
  if (!hasExport(handle, 'ndc_feedback_start')) return undefined;
  const [listFeatures, listConstants, logTo] = ['features', 'constants', 'log'].map(
    (name) => handle.func(`uint32_t ndc_feedback_${name}(void *)`) as (room: bigint | null) => number,
  );
  const know = handle.func('void ndc_feedback_know(const uint32_t *, uint32_t)');
  const { address, bytes } = guardedRegion(4 * MAX.features);
  const [features, constants] = [new Uint32Array(bytes.buffer), new BigUint64Array(bytes.buffer)];
  const log = guardedRegion(COMPARISON.sizeof * MAX.comparisons);
  handle.func('void ndc_feedback_start()')();
  return {
    takeFeatures() {
      const count = listFeatures!(address);
      return count === 0 ? NONE : Array.from(features.subarray(0, count));
    },
    know: (known) => void know(Uint32Array.from(known), known.length),
    takeConstants() {
      const count = Math.min(listConstants!(address), MAX.constants);
      return count === 0
        ? NONE
        : Array.from(constants.subarray(0, count), (value) => Number(BigInt.asUintN(48, value)));
    },
    comparisonsIn(work) {
      let count = 0;
      logTo!(log.address);
      try {
        work();
      } finally {
        count = logTo!(null);
      }
      const copy = new Uint8Array(log.bytes.subarray(0, count * COMPARISON.sizeof));
      return Array.from({ length: count }, (_, index) => comparisonAt(copy, index * COMPARISON.sizeof));
    },
  };
}
