import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SetupError } from '../../src/files/errors.js';
import { packagePath } from '../../src/files/package.js';
import { wordsOf } from '../../src/targets/exec/command.js';
import { LineSplitter } from '../../src/targets/exec/lines.js';
import { EXEC_SCHEMA, schemaOf } from '../../src/targets/exec/protocol.js';
import { parseReply } from '../../src/targets/exec/reply.js';
import { ExecTarget } from '../../src/targets/exec/target.js';

const SEEDED = { seed: 7, numRuns: 300 };
const CALLS = ['hello', 'open', 'capabilities', 'request', 'receive', 'advance', 'reset', 'close'];
const parse = (text, call, room?) => parseReply({ number: 9, text }, { name: 'exec:sim', call, id: 1, room });

describe('a command', () => {
  test.each([
    ['exec: a  b\tc ', ['a', 'b', 'c']],
    [
      String.raw`exec:"C:\Program Files\sim.exe" \\lab\x\ "D:\a b\"`,
      ['C:\\Program Files\\sim.exe', '\\\\lab\\x\\', 'D:\\a b\\'],
    ],
    [`exec:a --name='b c'"d" "it's" '"' ""`, ['a', '--name=b cd', "it's", '"', '']],
    ['exec:a $HOME *;|', ['a', '$HOME', '*;|']],
  ])('%s is split into words', (target, words) => expect(wordsOf(target)).toEqual(words));

  test.each([
    ['exec: ', 'needs a command'],
    ['exec:""', 'needs a command'],
    ['exec:a "b', 'the quote " is not closed'],
  ])('%s is refused', (target, message) => expect(() => wordsOf(target)).toThrow(message));
});

describe('lines', () => {
  test('are the same however they are chunked and ended, and blank ones only count', () => {
    const text = fc.oneof(fc.constant(''), fc.json({ maxDepth: 1, stringUnit: 'grapheme' }));
    const written = fc.array(fc.tuple(fc.constantFrom('', '\ufeff', ' '), text, fc.constantFrom('\n', '\r\n')));
    const property = fc.property(written, fc.integer({ min: 1, max: 40 }), (parts, size) => {
      const [bytes, splitter, lines] = [Buffer.from(parts.flat().join('')), new LineSplitter(), []];
      for (let at = 0; at < bytes.length; at += size) lines.push(...splitter.push(bytes.subarray(at, at + size)));
      expect(lines).toEqual(parts.map(([, text], index) => ({ number: index + 1, text })).filter(({ text }) => text));
    });
    fc.assert(property, SEEDED);
  });

  test('end at the first byte past the limit', () => {
    const splitter = new LineSplitter(4);
    expect(splitter.push(Buffer.from('abcd\nefgh'))).toEqual([{ number: 1, text: 'abcd' }]);
    expect(splitter.push(Buffer.from('i'))).toEqual([{ number: 2, text: 'efgh', tooLong: true }]);
    expect(splitter.push(Buffer.from('\nj\n'))).toEqual([]);
  });
});

describe('a reply', () => {
  const hex = fc.mixedCase(fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('hex')));
  const event = fc.oneof(
    fc.record({ kind: fc.constant('receive'), frame: hex, queue: fc.option(fc.nat()), later: fc.jsonValue() }),
    fc.record({ kind: fc.constant('status'), code: fc.integer(), data: fc.option(hex) }),
    fc.record({ kind: fc.constant('complete'), status: fc.integer() }),
    fc.record({ kind: fc.constant('limit'), text: fc.string() }),
  );
  const one = fc.constant(1);
  const valid = fc.record({
    id: one,
    version: one,
    status: fc.integer(),
    data: hex,
    events: fc.array(event),
    later: fc.jsonValue(),
  });
  const call = fc.constantFrom(...CALLS);

  test('that is valid is read as it was written, whatever other keys it has', () => {
    const property = fc.property(valid, call, (reply, name) => {
      expect(JSON.stringify(parse(JSON.stringify(reply), name))).toBe(JSON.stringify(reply));
    });
    fc.assert(property, SEEDED);
  });

  test('is accepted if the published schema accepts it, and otherwise refused with its line', () => {
    const ajv = new Ajv({ strict: false }).addSchema(EXEC_SCHEMA, 'exec');
    const key = fc.constantFrom('id', 'status', 'data', 'events', 'kind', 'frame', 'queue', 'code', 'text');
    const damaged = fc
      .tuple(valid, key, fc.option(fc.jsonValue(), { nil: undefined }), fc.boolean())
      .map(([reply, name, value, inEvent]) =>
        JSON.stringify(
          inEvent ? { ...reply, events: [{ ...reply.events[0], [name]: value }] } : { ...reply, [name]: value },
        ),
      );
    const seen = new Set();
    const property = fc.property(
      fc.oneof(damaged, damaged, fc.json(), fc.string({ unit: 'binary' })),
      call,
      (text, name) => {
        let [fits, outcome] = [false, 'accepted'];
        try {
          const value = JSON.parse(text);
          fits = ajv.validate(`exec#/definitions/${name}Reply`, value) && value.id === 1;
        } catch (error) {
          if (!(error instanceof SyntaxError)) throw error;
        }
        try {
          parse(text, name);
        } catch (error) {
          outcome =
            error instanceof SetupError && error.message.includes(`line 9: ${text.slice(0, 200)}`)
              ? 'refused'
              : String(error);
        }
        seen.add(outcome);
        expect(outcome).toBe(fits ? 'accepted' : 'refused');
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
    expect(seen).toEqual(new Set(['accepted', 'refused']));
  });

  test.each([
    ['open', '[]', 'it is not a JSON object'],
    ['open', '{\0"\0', 'it is not JSON in UTF-8'],
    ['open', '{"id":1}', 'missing key "status"'],
    ['open', '{"id":2,"status":0}', 'it has id 2, and the call has id 1'],
    ['open', '{"id":1,"status":"0x0"}', 'status: expected an NDIS status'],
    ['open', '{"id":1,"status":0,"declares":6.85}', 'declares: expected an NDIS version as text'],
    ['open', '{"id":1,"status":0,"declares":"6.8"}', 'declares: expected an NDIS version as text'],
    ['open', '{"id":1,"error":"the rig is down"}', 'gave up at "open": the rig is down'],
    ['hello', '{"id":1,"call":"hello","version":1}', 'it is the call itself'],
    ['capabilities', '{"id":1,"data":"abc"}', 'data: expected pairs of hex digits'],
    ['receive', '{"id":1,"event":[]}', 'did you mean "events"?'],
    ['receive', '{"id":1,"events":[{"kind":"recieve"}]}', 'did you mean "receive"?'],
    ['request', '{"id":1,"status":0,"data":"000000"}', `3 bytes, and the request's buffer has 2`],
    ['advance', '{"id":1,"events":[{"kind":"complete","status":0,"data":"000000"}]}', 'has 3 bytes'],
  ])('to %s of %j is refused', (name, text, cause) => expect(() => parse(text, name, 2)).toThrow(cause));

  test('of any depth or size is refused cleanly', () => {
    expect(() => parse(`{"id":1,"status":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, 'open')).toThrow(SetupError);
    expect(() => parse(`{"id":1,"data":"${'00'.repeat(2 ** 19 + 1)}"}`, 'capabilities')).toThrow('at most 512 KiB');
    expect(parse(`{"id":1,"data":"${'00'.repeat(2 ** 19)}"}`, 'capabilities').data).toHaveLength(2 ** 20);
  });
});

describe('the basic interface', () => {
  const BASIC = { ndis: '6.20', interface: 'basic' } as const;
  const program = (furtherInterfaces: string[], reply: object = {}) => {
    const sent: object[] = [];
    const call = (name, parameters) => (
      sent.push({ id: 1, call: name, ...parameters }),
      { status: 0, data: '01', ...reply }
    );
    return { sent, target: new ExecTarget({ call, furtherInterfaces }) };
  };

  test('is never named to a program that has not asked for it', () => {
    const { sent, target } = program([]);
    expect([target.open(BASIC), sent]).toEqual([0xc00000bb, []]);
  });

  test('has two more kinds of capabilities, which no other interface is asked for, and the earlier versions', () => {
    const { sent, target } = program(['basic'], parse('{"id":1,"status":0,"declares":"6.1"}', 'open'));
    const answers = (mode) => [4, 11, 5].map(target.open(mode).capabilities).map((bytes) => bytes.toString('hex'));
    expect(answers(BASIC)).toEqual(['01', '01', '01060000']);
    expect(answers({ ...BASIC, interface: 'vmq' }).slice(0, 2)).toEqual(['', '']);
    expect(sent).toMatchObject([BASIC, { kind: 'packetFilters' }, { kind: 'basic' }, { interface: 'vmq' }]);
    expect(sent.every(new Ajv({ strict: false }).compile(schemaOf('call')))).toBe(true);
  });
});

test('the target sends calls that fit the schema, and a completion fills in its request', () => {
  const fits = new Ajv({ strict: false }).compile(schemaOf('call'));
  const complete = { kind: 'complete', status: -1073676268, data: 'AB', bytesNeeded: 8, bytesWritten: 1 };
  const replies = {
    request: { status: 0x103 },
    advance: { events: [complete] },
    reset: { status: 0, addressingReset: true },
  };
  const sent = [];
  const target = new ExecTarget({
    call(call, parameters) {
      sent.push({ id: 1, call, ...parameters });
      return replies[call] ?? { status: 0, data: '01' };
    },
  });
  const adapter = target.open({ ndis: '6.30', interface: 'vmq' });
  const request = { type: 0, oid: 5, buffer: Buffer.of(1, 2), bytesRead: 0, bytesWritten: 0, bytesNeeded: 0 };
  expect(adapter.capabilities(2)).toEqual(Buffer.of(1));
  expect([4, 5].map((kind) => adapter.capabilities(kind).length)).toEqual([0, 0]);
  expect(adapter.request(request)).toBe(0x103);
  adapter.advance(0);
  expect(target.takeEvents()).toEqual([{ kind: 'complete', status: 0xc0010014 }]);
  expect(request).toMatchObject({ buffer: Buffer.of(0xab, 2), bytesWritten: 1, bytesNeeded: 8 });
  expect(adapter.reset()).toEqual({ status: 0, addressingReset: true });
  adapter.receive(Uint8Array.of());
  adapter.close();
  expect(sent.map((call) => fits(call))).toEqual(Array(7).fill(true));
});

test('the dialogue in the docs fits the schema', () => {
  const fits = new Ajv({ strict: false }).compile(schemaOf('call'));
  const dialogue = [...readFileSync(packagePath('docs/exec.md'), 'utf8').matchAll(/^> (.*)\r?\n< (.*)/gm)];
  expect(dialogue).toHaveLength(5);
  for (const [, asked, text] of dialogue) {
    const { id, call } = JSON.parse(asked);
    expect(fits(JSON.parse(asked))).toBe(true);
    expect(parseReply({ number: id, text }, { name: 'docs', call, id })).toEqual(JSON.parse(text));
  }
});
