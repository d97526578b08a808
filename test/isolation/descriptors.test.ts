import { PassThrough } from 'node:stream';
import { beforeAll, describe, expect, test } from 'vitest';
import { receive, send } from '../../src/isolation/messages.js';
import { scratchFolder, vectorFile } from '../support/cli.js';
import { HARMLESS_STEP, launch, MISHAP, mishapDriver, mishapStep, WINDOWS } from '../support/drivers.js';

const scratch = scratchFolder();
let driver: string;
beforeAll(async () => void (driver = await mishapDriver(scratch.path)));

const VECTORS = scratch.write(
  'meddles.json',
  vectorFile(
    { id: 'before' },
    { id: 'meddles', steps: [HARMLESS_STEP, mishapStep(MISHAP.meddle), HARMLESS_STEP] },
    { id: 'after' },
  ),
);

async function run(mishap: string) {
  const running = launch(scratch.path, ['run', VECTORS, '--target', driver], mishap);
  const { status, stderr } = await running.ended;
  return { status, stderr, results: running.report().results };
}

describe.skipIf(WINDOWS).concurrent('a driver that meddles with its process', () => {
  const pass = { verdict: 'pass' };

  test.each(['close 0-2', 'replace 0-2', 'write 3-5', 'return-twice'])('passes after %s', async (mishap) => {
    expect(await run(mishap)).toMatchObject({ status: 0, stderr: '', results: [pass, pass, pass] });
  });

  test.each([
    ['close 3-3', 'closed file descriptor 3'],
    ['replace 3-3', 'replaced file descriptor 3'],
    ['replace 4-4', 'replaced file descriptor 4'],
    ['close 0-1023', 'closed file descriptors 3, 4, 5 and more'],
  ])('fails at that step after %s', async (mishap, deed) => {
    const failure = { rule: 'DRIVER-CRASH', step: 2, actual: `the driver ${deed}, which it did not open` };
    expect(await run(mishap)).toMatchObject({ status: 1, stderr: '', results: [pass, { failure }, pass] });
  });
});

test.skipIf(WINDOWS)('the fuzzer, which looks less often, still says what the driver did', async () => {
  const running = launch(
    scratch.path,
    ['fuzz', '--target', driver, '--seed', '1', '--runs', '1'],
    'always close 3-1023',
  );
  expect((await running.ended).status).toBe(1);
  expect(running.report()).toMatchObject({
    findings: [{ detail: expect.stringMatching(/^the driver closed file descriptors 3, .*, at receive$/) }],
  });
});

test('messages are found among other bytes, however they are cut', () => {
  const [sent, channel] = [new PassThrough(), new PassThrough()];
  for (const value of ['é\n\x1e', 2]) {
    sent.write('{"value":0}\n\x1e{ half');
    send(sent, { value });
  }
  const messages: unknown[] = [];
  receive(channel, (message) => messages.push(message));
  for (const byte of sent.read(sent.readableLength) as Buffer) channel.write(Buffer.of(byte));
  return expect.poll(() => messages).toEqual([{ value: 'é\n\x1e' }, { value: 2 }]);
});
