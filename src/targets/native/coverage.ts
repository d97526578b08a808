import type { LibraryHandle } from 'koffi';
import type { Coverage } from '../../ndis/adapter.js';

// The sizes in native/coverage/coverage.c.
const POINTS = 16384;
const CONSTANTS = 2048;

/** The two optional exports that `build` adds to a library; undefined if it lacks them. */
export function coverageOf(handle: LibraryHandle): Coverage | undefined {
  const [points, constants] = [new Uint16Array(POINTS), new BigUint64Array(CONSTANTS)];
  try {
    const listPoints = handle.func('uint32_t ndc_coverage_points(_Out_ uint16_t *)');
    const listConstants = handle.func('uint32_t ndc_coverage_constants(_Out_ uint64_t *)');
    return {
      takePoints: () => points.subarray(0, listPoints(points) as number),
      // No field is wider than 48 bits.
      takeConstants: () =>
        Array.from(constants.subarray(0, listConstants(constants) as number), (value) =>
          Number(BigInt.asUintN(48, value)),
        ),
    };
  } catch {
    return undefined;
  }
}
