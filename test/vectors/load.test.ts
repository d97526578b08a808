import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SetupError } from '../../src/files/errors.js';
import { displayPath } from '../../src/files/paths.js';
import { buildFrame } from '../../src/frames/build.js';
import { compileStep } from '../../src/vectors/compile.js';
import { decompileStep } from '../../src/vectors/decompile.js';
import { parseVectors } from '../../src/vectors/load.js';
import { selectVectors } from '../../src/vectors/select.js';
import { formatVectorFile } from '../../src/vectors/write.js';
import { frameSpecs } from '../frames/arbitrary-frames.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();

test('a vector has both versions by default, but only those at which its interface exists', () => {
  const text = JSON.stringify(vectorFile({ id: 'a' }, { id: 'b', interface: 'sriov' }, { id: 'c', ndis: ['6.20'] }));
  expect(parseVectors(text, 'f').map(({ ndis }) => ndis)).toEqual([['6.20', '6.30'], ['6.30'], ['6.20']]);
});

test('a table gives a vector for each row, with the line at which each step was written', () => {
  const text = `{ "format": 1, "vectors": [{
    "id": "t", "title": "$n ms, $5", "interface": "vmq",
    "cases": {
      "full": { "n": 1, "step": { "reset": true }, "note": "why" },
      "bare": { "n": 2, "step": null, "note": null, "": null } },
    "steps": ["$step",
      { "advance": "$n", "note": "$note" }] }] }`;
  expect(parseVectors(text, 'f').map(({ id, title, steps, stepLines }) => [id, title, steps, stepLines])).toEqual([
    ['t/full', '1 ms, $5', [{ reset: true }, { advance: 1, note: 'why' }], [4, 7]],
    ['t/bare', '2 ms, $5', [{ advance: 2 }], [7]],
  ]);
});

test.each([
  ['mac.source', '02-00-00-00-00-0A', 0x02000000000a],
  ['mac.source', '0200.0000.000a', 0x02000000000a],
  ['mac.destination', 'adapter', 0x0200000000fe],
  ['mac.protocol', '0X86DD', 34525],
  ['mac.packetType', 'broadcast', 3],
  ['arp.tpa', '255.0.2.7', 0xff000207],
])('%s may be written as %s', (field, equal, value) => {
  const text = JSON.stringify(vectorFile({ steps: [{ setFilter: { id: 1, fields: [{ field, equal }] } }] }));
  expect(compileStep(parseVectors(text, 'f')[0].steps[0], 0x0200000000fe).action.filter.tests[0].value).toBe(value);
});

test('a frame that is saved as a vector loads as the same bytes', () => {
  const property = fc.property(frameSpecs, fc.boolean(), (spec, described) => {
    const frame = buildFrame(spec);
    const adapter = { address: spec.source ?? 1, mode: { ndis: '6.30', interface: 'vmq' } };
    const json = decompileStep({ kind: 'receive', frame, spec: described ? spec : undefined }, adapter);
    const [{ steps }] = parseVectors(formatVectorFile({ id: 'a', interface: 'vmq', steps: [json] }), 'f');
    expect(Buffer.compare(compileStep(steps[0], adapter.address).frame, frame)).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

describe('selecting', () => {
  const folder = join(scratch.path, 'tree');
  const first = scratch.write('tree/a.json', vectorFile({ id: 'x/one', rules: ['VLAN-INFO'] }, { id: 'x/one.b' }));
  scratch.write('tree/b/c.JSONC', vectorFile({ id: 'x/two', ndis: ['6.20'] }, { id: 'y', interface: 'sriov' }));
  for (const name of ['.hidden.json', 'notes.txt', 'node_modules/d.json']) scratch.write(`tree/${name}`, 'not JSON');

  test.each([
    [{}, 'x/one x/one.b x/two y'],
    [{ ids: ['x/one'] }, 'x/one'],
    [{ ids: ['x'] }, 'x/one x/one.b x/two'],
    [{ ids: ['*.b', 'y'] }, 'x/one.b y'],
    [{ rules: ['VLAN-INFO'] }, 'x/one'],
    [{ interfaces: ['sriov'] }, 'y'],
    [{ ids: ['x'], ndis: '6.30' }, 'x/one x/one.b'],
    [{ ids: ['y'], ndis: '6.20' }, ''],
  ])('%j gives "%s"', (criteria, ids) => {
    expect(
      selectVectors([folder, first], criteria)
        .map(({ id }) => id)
        .join(' '),
    ).toBe(ids);
  });

  test.each([
    ['no vector has the id x/tow; did you mean "x/two"?', [folder], { ids: ['x/tow'] }],
    ['ndis630-vmx is no file, folder or suite; did you mean "ndis630-vmq"?', ['ndis630-vmx']],
    ['holds no .json file', [join(scratch.write('empty/notes.txt', ''), '..')]],
    ['is no file, folder or suite', [join(first, 'below')]],
    ['is no file, folder or suite', ['long'.repeat(100)]],
    [
      `again.json:5:13: duplicate id "x/one"; the first is at ${displayPath(first)}:5`,
      [first, scratch.write('again.json', vectorFile({ id: 'x/one' }))],
    ],
  ])('refuses with: %s', (cause, sources, criteria = {}) => {
    expect(() => selectVectors(sources, criteria)).toThrow(SetupError);
    expect(() => selectVectors(sources, criteria)).toThrow(cause);
  });

  test.skipIf(process.platform === 'win32')('names a link that leads nowhere', () => {
    const link = join(scratch.write('links/notes.txt', ''), '../gone.json');
    symlinkSync('absent', link);
    expect(() => selectVectors([join(link, '..')])).toThrow(
      new SetupError(`cannot read ${link}: no such file or folder`),
    );
  });
});
