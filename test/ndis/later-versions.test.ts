import { describe, expect, test } from 'vitest';
import { encodeRequest } from '../../src/ndis/encode.js';
import { decodeVersion, encodeVersion } from '../../src/ndis/later-versions.js';

test.each([
  ['28060000', '6.40'],
  ['55060000', '6.85'],
  ['59060000', '6.89'],
  ['5a060000', '6.89'],
  ['64060000', '6.89'],
  ['00070000', '6.89'],
  ['', undefined],
  ['1e060000', undefined],
  ['01060000', undefined],
  ['55050000', undefined],
  ['5506', undefined],
  ['55060100', undefined],
  ['2f000000', undefined],
  ['5506000000000000', undefined],
])('the answer "%s" declares %s', (hex, version) => {
  expect(decodeVersion(Buffer.from(hex, 'hex'))).toBe(version);
});

test('a version is encoded as major << 8 | minor', () => {
  expect(encodeVersion('6.85').readUInt32LE()).toBe(0x0655);
});

const encode = (request, declares) => encodeRequest(request, { ndis: '6.30', interface: 'sriov', declares }).buffer;

describe('a request', () => {
  const [queue, vport] = ['allocateQueue', 'createVPort'].map((kind) => ({ kind, id: 1 }));
  const [createSwitch, offload] = [{ kind: 'createSwitch', numVfs: 2 }, { kind: 'enableNvgre' }];

  test.each([
    [queue, '6.40', 2, 1092, 1096],
    [queue, '6.50', 3, 1096, 1096],
    [vport, '6.40', 1, 572, 576],
    [vport, '6.50', 2, 748, 752],
    [vport, '6.89', 2, 748, 752],
    [createSwitch, '6.51', 1, 548, 548],
    [createSwitch, '6.60', 2, 552, 552],
    [offload, '6.40', 3, 26, 28],
    [offload, '6.50', 4, 32, 32],
    [offload, '6.82', 4, 32, 32],
    [offload, '6.83', 5, 34, 36],
    [offload, '6.89', 5, 34, 36],
  ])('%j at %s has revision %i and size %i, in %i bytes', (request, declares, ...expected) => {
    const buffer = encode(request, declares);
    expect([buffer[1], buffer.readUInt16LE(2), buffer.length]).toEqual(expected);
  });

  test.each([
    [queue, ''],
    [vport, '00'.repeat(176)],
    [createSwitch, '01000000'],
    [offload, '00'.repeat(8)],
  ])('%j at 6.89 is that of 6.30 behind its header, and then the new members', (request, added) => {
    expect(encode(request, '6.89').toString('hex', 4)).toBe(encode(request, undefined).toString('hex', 4) + added);
  });
});
