import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Patcher } from '../../../src/targets/sys/patcher.js';

const BASE = 0x7000_0000_0000n;
/** in al, dx; mov eax, [rcx]; mov [rcx+4], edx; mov rax, cr8; mov ax, [rcx+0x1000] */
const TRAPPING = ['ec', '8b01', '895104', '440f20c0', '668b8100100000'];
/** Their bytes become distances, also ones that lead into the image and just below it. */
const HARMLESS = ['90', 'c3', '0000', 'b900000000', 'b9ffffffff', 'b910000000', '83c8ff', 'e900000000'];

function machine(instructions: string[]) {
  const bytes = Buffer.concat([Buffer.from(instructions.join(''), 'hex'), Buffer.alloc(16, 0xcc)]);
  const live = Buffer.from(bytes);
  const outside = new Map<number, number>();
  const write = (offset, code) =>
    Array.from(code).forEach((byte, index) => {
      if (offset >= 0 && offset < live.length) return void (live[offset + index] = byte);
      expect(outside.has(offset + index), 'code is overwritten').toBe(false);
      outside.set(offset + index, byte);
    });
  /** Where the processor ends up; undefined if the instruction is still there, and would trap. */
  const follow = (offset: number) => {
    while (live[offset] === 0x40) offset++;
    if (live[offset] !== 0xe9) return undefined;
    const landing = offset + 5 + live.readInt32LE(offset + 1);
    const code = Buffer.from(Array.from({ length: 14 }, (_, index) => outside.get(landing + index) ?? 0));
    return code.readUInt16BE() === 0xff25 ? Number(code.readBigUInt64LE(6) - BASE) : landing;
  };
  return { bytes, live, follow, patcher: new Patcher({ bytes, sections: [] }, { base: BASE, gate: 1n, live, write }) };
}

test('in whatever order neighbours trap, each leads to its own stub or traps again, and nothing else changes', () => {
  const programs = fc.array(fc.constantFrom(...TRAPPING, ...TRAPPING, ...HARMLESS), { minLength: 1, maxLength: 8 });
  const count = { sites: 0, patched: 0 };
  const property = fc.property(programs, fc.array(fc.nat(7), { maxLength: 12 }), (program, order) => {
    const { bytes, live, follow, patcher } = machine(program);
    const offsets = program.map((_, index) => program.slice(0, index).join('').length / 2);
    const sites = offsets.filter((_, index) => TRAPPING.includes(program[index]));
    const stubs = new Map<number, number>();
    const everyOne = sites.flatMap(() => [...sites.keys()]);
    for (const site of [...order, ...everyOne].flatMap((index) => sites[index] ?? [])) {
      if (follow(site) === undefined) stubs.set(site, patcher.patch(site, true));
      for (const other of sites) expect([undefined, stubs.get(other)]).toContain(follow(other));
    }
    for (const [index, offset] of offsets.entries()) {
      const end = offset + program[index].length / 2;
      const isPatched = sites.includes(offset) && follow(offset) !== undefined;
      expect(isPatched || live.subarray(offset, end).equals(bytes.subarray(offset, end))).toBe(true);
    }
    expect(new Set(stubs.values()).size).toBe(sites.length);
    count.sites += sites.length;
    count.patched += sites.filter((site) => follow(site) !== undefined).length;
  });
  fc.assert(property, { seed: 10, numRuns: 150 });
  expect(count.patched / count.sites).toBeGreaterThan(0.9);
});

test('an ordinary instruction that faults on a wild pointer is left to crash', () => {
  const { bytes, live, patcher } = machine(['8b01', 'f3a4', '0f0b']);
  expect([0, 2, 4].map((offset) => patcher.patch(offset, false))).toEqual([undefined, undefined, undefined]);
  expect(live).toEqual(bytes);
});
