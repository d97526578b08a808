import { expect, test } from 'vitest';
import { describeExit } from '../../src/isolation/death.js';

test.each([
  [0xc0000005, 'win32', /^access violation \(0xc0000005\)$/],
  [0xc0000005 | 0, 'win32', /^access violation \(0xc0000005\)$/],
  [0xc0000006, 'win32', /exit code 0xc0000006$/],
  [3, 'win32', /exit code 3 \(abort/],
  [3, 'linux', /exit code 3$/],
  [0, 'linux', /exit code 0$/],
] as const)('exit code %i on %s', (code, platform, description) => {
  expect(describeExit(code, null, platform)).toMatch(description);
});
