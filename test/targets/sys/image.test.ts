import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMiniport } from '../../../src/targets/sys/file.js';
import { BadImage, MAX_IMAGE_BYTES } from '../../../src/targets/sys/headers.js';
import { MAX_IMPORTS, readImage } from '../../../src/targets/sys/image.js';
import { cli, scratchFolder } from '../../support/cli.js';
import { AT, BASE, MINIPORT, OPTIONAL, writeImage } from './pe-writer.js';

const scratch = scratchFolder();
const SEEDED = { seed: 10, numRuns: 300 };

const name = fc.stringMatching(/^[A-Z]\w{0,30}$/);
const sketches = fc.uint8Array({ minLength: 8, maxLength: 0x1800, size: 'max' }).chain((data) =>
  fc.record({
    data: fc.constant(data),
    imports: fc.dictionary(name, fc.array(fc.oneof(name, fc.nat(0xffff)), { minLength: 1 }), { maxKeys: 4 }),
    relocations: fc.array(fc.nat(data.length - 8)),
    cookie: fc.boolean(),
    fileAlignment: fc.constantFrom(32, 512, 1024),
    signature: fc.constantFrom(0, 64),
  }),
);

test('what was written is read', () => {
  const property = fc.property(sketches, (sketch) => {
    const image = readImage(writeImage(sketch));
    const imports = Object.entries(sketch.imports).flatMap(([library, names]) =>
      names.map((name) => ({ library, name: typeof name === 'number' ? `#${name}` : name })),
    );
    expect(image).toMatchObject({
      preferredBase: BASE,
      entry: AT.text,
      imports,
      relocations: sketch.relocations.map((offset) => AT.data + offset),
      cookie: sketch.cookie ? AT.data : undefined,
      sections: [5, 3, 1].map((access) => ({ access })),
    });
    expect(image.bytes.subarray(AT.data, AT.data + sketch.data.length).equals(sketch.data)).toBe(true);
    expect(new Set(image.imports.map(({ slot }) => slot)).size).toBe(imports.length);
  });
  fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test('a file that is cut anywhere says so', () => {
  const property = fc.property(sketches, fc.nat(), (sketch, cut) => {
    const whole = writeImage(sketch);
    expect(() => readImage(whole.subarray(0, 2 + (cut % (whole.length - 2))))).toThrow(/^it is cut short: /);
  });
  fc.assert(property, SEEDED);
});

test('a damaged file is refused with a cause, or else every place in it can be written', () => {
  const whole = writeImage({
    imports: { ...MINIPORT, 'a.sys': [1, 'B'] },
    relocations: [0, 8],
    cookie: true,
    fileAlignment: 32,
  });
  const values = fc.oneof(fc.constantFrom(0, 1, 0x7fff_ffff, 0xffff_fff8, 0xffff_ffff), fc.nat(0x6000), fc.nat());
  const places = fc.oneof(fc.integer({ min: 0x3c, max: 0x200 }), fc.integer({ min: 1024, max: whole.length - 4 }));
  const seen = { read: 0, refused: 0 };
  const property = fc.property(fc.array(fc.tuple(places, values), { minLength: 1, maxLength: 3 }), (damage) => {
    const file = Buffer.from(whole);
    for (const [place, value] of damage) file.writeUInt32LE(value, place & ~1);
    let image;
    try {
      image = readImage(file);
    } catch (error) {
      seen.refused++;
      return error instanceof BadImage;
    }
    seen.read++;
    const { bytes, imports, relocations, cookie = 0, sections, entry } = image;
    const written = [...imports.map(({ slot }) => slot), ...relocations, cookie];
    return (
      written.every((place) => place >= 0 && place + 8 <= bytes.length) &&
      sections.every(({ start, size }) => start + size <= bytes.length) &&
      entry < bytes.length
    );
  });
  fc.assert(property, { ...SEEDED, numRuns: 5000 });
  expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(500);
});

describe('a file that is no x64 NDIS 6 miniport is named, with the cause', () => {
  const importing = (library, ...names) => writeImage({ imports: { [library]: names } });
  const huge = writeImage();
  huge.writeUInt32LE(MAX_IMAGE_BYTES + 1, OPTIONAL + 56);
  const cases = {
    empty: [Buffer.alloc(0), 'it is empty'],
    text: [
      'MZ is how it starts, but it goes on as a long line of text that has no header in it'.repeat(9),
      'cut short',
    ],
    linux: ['\x7fELF', 'a Linux binary'],
    pointer: ['version https://git-lfs.github.com/spec/v1\n', 'Git LFS pointer'],
    cabinet: ['MSCF', 'unpack the driver'],
    x86: [writeImage({ machine: 0x14c }), 'built for 32-bit x86'],
    arm: [writeImage({ machine: 0xaa64 }), 'built for ARM64'],
    program: [writeImage({ subsystem: 3 }), 'not a kernel driver'],
    huge: [huge, 'the limit is 256 MiB'],
    greedy: [importing('a.sys', ...Array(MAX_IMPORTS + 1).fill(1)), `the limit of ${MAX_IMPORTS}`],
    ndis5: [importing('NDIS.SYS', 'NdisMRegisterMiniport'), 'an NDIS 5 miniport'],
    filter: [importing('NDIS.SYS', 'NdisFRegisterFilterDriver'), 'an NDIS filter driver'],
    protocol: [importing('NDIS.SYS', 'NdisRegisterProtocolDriver'), 'an NDIS protocol driver'],
    wdf: [importing('WDFLDR.SYS', 'WdfVersionBind'), 'a WDF driver'],
    cx: [
      writeImage({ imports: { 'WDFLDR.SYS': ['WdfVersionBind'] }, data: Buffer.from('NetAdapter\0', 'utf16le') }),
      'a NetAdapterCx driver',
    ],
    storage: [importing('storport.sys', 'StorPortInitialize'), 'not a network miniport'],
  };

  test.for(Object.entries(cases))('%s', ([name, [content, cause]]) => {
    const path = scratch.write(`${name}.sys`, content);
    expect(() => readMiniport(path)).toThrow(new RegExp(`^cannot load .*${name}\\.sys: .*${String(cause)}`));
  });

  test('one past the limit is not read', () => {
    const path = scratch.write('long.sys', '');
    truncateSync(path, MAX_IMAGE_BYTES + 1);
    expect(() => readMiniport(path)).toThrow('the limit is 256 MiB');
  });

  test.for([['inspect'], ['run', '--target'], ['fuzz', '--target']])('%s exits with 2, whatever the name', (words) => {
    scratch.write('nic.bin', cases.arm[0]);
    expect(cli([...words, 'nic.bin'], scratch.path)).toEqual({
      status: 2,
      stdout: '',
      stderr: 'error: cannot load nic.bin: it is built for ARM64; name the x64 build\n',
    });
  });
});

test('a miniport that uses WDF as well is read', () => {
  const path = scratch.write('both.sys', writeImage({ imports: { ...MINIPORT, 'WDFLDR.SYS': ['WdfVersionBind'] } }));
  expect(readMiniport(path).imports).toHaveLength(2);
});
