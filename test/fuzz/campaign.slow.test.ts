import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { applyEdits } from '../../tools/faults/builder.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { before, remove, replace } from '../../tools/faults/fault.js';
import { beforeIndicating } from '../../tools/faults/places.js';
import { BIN, cli, scratchFolder } from '../support/cli.js';
import { faultBuilder, WINDOWS } from '../support/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const coalescingBuffer = { frames: 16 };

/** The source of the example with these edits, as a target. */
function sourceWith(name, ...edits) {
  const folder = join(scratch.path, name);
  cpSync(packagePath('native/example'), folder, { recursive: true });
  for (const [file, text] of applyEdits({ name, edits })) writeFileSync(join(folder, file), text);
  return folder;
}

const essence = ({ findings, framesJudged, coverage }) => ({
  framesJudged,
  coverage,
  vectors: findings.map(({ vector }) => vector),
});
const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);

describe('findings', () => {
  it('a bug in every frame hides no other, and the seed fixes the result', async () => {
    const target = sourceWith(
      'three',
      beforeIndicating('info.filter_id = 1;'),
      ...faultNamed('last-slot').edits,
      ...faultNamed('flag-ignored').edits,
    );
    const options = { target, coalescingBuffer, seed: 1, runs: 32, interfaces: ['vmq'] };
    const report = await fuzz(options);
    expect(rulesOf(report)).toEqual(expect.arrayContaining(['INDICATION-FILTER-ID', 'FLAG-EXCLUDES']));
    expect(report.findings.some(({ vector }) => vector.steps.filter((step) => step.setFilter).length >= 32)).toBe(true);
    expect(essence(await fuzz(options))).toEqual(essence(report));
  });

  it('a bug that breaks the rule of every field is one finding', async () => {
    const target = sourceWith('own', ...faultNamed('own-address-not-steered').edits);
    const { findings } = await fuzz({ target, seed: 1, runs: 96, interfaces: ['vmq'] });
    expect(findings).toMatchObject([{ rule: 'FILTER-MATCH', alsoBreaks: expect.arrayContaining(['FIELD-VLAN-ID']) }]);
  });

  it('bugs in different fields stay apart', async () => {
    const edits = ['advertised-never-matches', 'field-read-too-wide'].flatMap((name) => faultNamed(name).edits);
    const report = await fuzz({ target: sourceWith('two', ...edits), coalescingBuffer, seed: 1, runs: 640 });
    expect(rulesOf(report)).toEqual(expect.arrayContaining(['FIELD-ARP', 'FIELD-IPV6-PROTOCOL']));
  });

  it('a mode that advertises no filters is a finding, and no reason to refuse the run', async () => {
    const edit = remove('capabilities.c', 'caps->EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED;');
    const options = { target: sourceWith('disabled', edit), coalescingBuffer, seed: 1, runs: 2 };
    const [whole, vmq] = [await fuzz(options), await fuzz({ ...options, interfaces: ['vmq'] })];
    expect([rulesOf(whole), whole.scenarios]).toEqual([['CAPS-VMQ', 'CAPS-SRIOV'], 2]);
    expect([rulesOf(vmq), vmq.scenarios, vmq.stoppedEarly]).toEqual([['CAPS-VMQ'], 0, expect.any(String)]);
    await expect(fuzz({ ...options, interfaces: ['sriov'], ndis: '6.20' })).rejects.toThrow('nothing to fuzz');
  });

  it('a fault that does not come back is flaky', async () => {
    const marker = JSON.stringify(join(scratch.path, 'was-wrong'));
    const target = sourceWith(
      'once',
      before('indicate.c', '#include "indicate.h"')('#include <stdio.h>'),
      beforeIndicating(
        `static int calls; info.filter_id = ++calls == 500 && !fopen(${marker}, "r") && fopen(${marker}, "w");`,
      ),
    );
    const { findings } = await fuzz({ target, coalescingBuffer, seed: 1, runs: 8 });
    expect(findings).toMatchObject([{ rule: 'INDICATION-FILTER-ID', flaky: true, verdict: 'fail' }]);
  });

  it('a step that is late only once is a warning, as the machine may be to blame', async () => {
    const marker = JSON.stringify(join(scratch.path, 'was-late'));
    const target = sourceWith(
      'late',
      before('indicate.c', '#include "indicate.h"')('#include <stdio.h>'),
      beforeIndicating(`static int calls;
        if (++calls == 500 && !fopen(${marker}, "r") && fopen(${marker}, "w")) for (volatile int late = 1; late;) {}`),
    );
    const { findings, scenarios } = await fuzz({ target, coalescingBuffer, seed: 1, runs: 8, timeoutMs: 500 });
    expect([scenarios, findings]).toMatchObject([8, [{ rule: 'DRIVER-HANG', flaky: true, verdict: 'warn' }]]);
  });

  it('an abort at the first one keeps those that were not yet shrunk', async () => {
    const stop = new AbortController();
    const target = sourceWith('both', beforeIndicating('info.filter_id = 1; info.priority ^= 1;'));
    const report = await fuzz({ target, seed: 1, runs: 100, signal: stop.signal, onFinding: () => stop.abort() });
    expect([report.interrupted, report.findings.length > 1]).toEqual([true, true]);
  });

  it.skipIf(WINDOWS)('Ctrl-C keeps them and writes the reports', async () => {
    const target = sourceWith('interrupted', ...faultNamed('flag-ignored').edits);
    const child = spawn(
      process.execPath,
      [BIN, 'fuzz', '-t', target, '--time', '1h', '--jobs', '2', '--out', 'kept', '--json', 'kept.json'],
      { cwd: scratch.path, detached: true },
    );
    await once(child.stdout, 'data');
    process.kill(-child.pid!, 'SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(1);
    const report = JSON.parse(readFileSync(join(scratch.path, 'kept.json'), 'utf8'));
    expect(report.interrupted).toBe(true);
    expect(report.findings.map(({ file }) => file).sort()).toEqual(
      readdirSync(join(scratch.path, 'kept'))
        .map((name) => `kept/${name}`)
        .sort(),
    );
  });
});

describe('guidance', () => {
  const firstFinding = async (options) => {
    const stop = new AbortController();
    const { findings } = await fuzz({
      coalescingBuffer,
      seed: 1,
      ...options,
      signal: stop.signal,
      onFinding: () => stop.abort(),
    });
    return findings[0];
  };

  it.each(['one-arp-address', 'one-frame-length', 'payload-magic-memcmp', 'source-magic-bytewise'])(
    "finds %s by the driver's own comparisons, as a short vector",
    async (name) => {
      const finding = await firstFinding({ target: sourceWith(name, ...faultNamed(name).edits), runs: 10_000 });
      expect([finding.flaky, finding.vector.steps.length <= 5]).toEqual([false, true]);
    },
  );

  it('is what finds a 32-bit value, with instrumentation or by breakpoints', async () => {
    const target = await builder.build({ name: 'plain', edits: faultNamed('one-arp-address').edits });
    expect(await firstFinding({ target, runs: 300, guidance: false })).toBeUndefined();
    const hasBreakpoints = process.platform === 'linux' && process.arch === 'x64';
    expect((await firstFinding({ target, runs: 300 })) !== undefined || !hasBreakpoints).toBe(true);
  });

  it('follows a counter to its limit, and the finding names the leak', async () => {
    const target = sourceWith('leak', ...faultNamed('cleared-entries-run-out').edits);
    const { vector, failure } = await firstFinding({ target, runs: 100 });
    expect(vector.steps.at(-1).repeat).toMatchObject({ times: 1025, steps: { length: 2 } });
    expect(failure.note).toContain('1025 rounds of setFilter and clearFilter');
  });

  it('a crash in a sweep is saved as its one frame', async () => {
    const edit = beforeIndicating('if (length * 0x9E3779B1u >> 21 == 300 && length > 200) __builtin_trap();');
    const { vector } = await firstFinding({
      target: sourceWith('sweep', edit),
      runs: 6000,
      guidance: false,
      interfaces: ['vmq'],
    });
    expect(vector.steps).toMatchObject([{ receive: { length: expect.any(Number) } }]);
  });

  it('starts from its corpus, whose files are vectors, beside the plans of release 0.1.0', async () => {
    const corpus = join(scratch.path, 'corpus');
    const first = await fuzz({ target: 'example', corpus, seed: 1, runs: 160 });
    const { summary } = await runVectors(selectVectors([corpus]), { target: 'example', strict: true });
    expect(summary).toMatchObject({ fail: 0, error: 0, pass: expect.toSatisfy((count) => count > 50) });
    const saved = readdirSync(corpus).length;
    const plan = { format: 1, mode: 5, style: -7, moves: [1, -2, 3], sweep: 25, hints: [2 ** 40] };
    writeFileSync(join(corpus, 'plan-0123456789abcdef.json'), JSON.stringify(plan));
    const { coverage } = await fuzz({ target: 'example', corpus, seed: 2, runs: saved + 1 });
    expect(coverage.loaded).toBe(saved + 1);
    expect(coverage.points).toBeGreaterThan(0.97 * first.coverage.points);
  });
});

it('two jobs play the same scenarios as one', async () => {
  const options = { target: 'example', seed: 1, runs: 126, guidance: false };
  expect((await fuzz({ ...options, jobs: 2 })).exercised).toEqual((await fuzz(options)).exercised);
});

describe('robustness', () => {
  const readsHeaderBlindly = replace(
    'receive.c',
    'void ndc_receive(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length)\n{',
    'void ndc_receive(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length)\n{\n(void)*(volatile const uint8_t *)(bytes + 13);',
  );

  it('finds nothing in the example', async () => {
    expect((await fuzz({ target: 'example', robustness: true, seed: 1, runs: 1000 })).findings).toEqual([]);
  });

  it('shows an over-read with no sanitizer, apart from conformance', async () => {
    const options = { target: sourceWith('over-read', readsHeaderBlindly), coalescingBuffer, seed: 1, runs: 30 };
    expect((await fuzz(options)).findings).toEqual([]);
    expect((await fuzz({ ...options, robustness: true })).findings).toMatchObject([
      { rule: 'DRIVER-CRASH', category: 'robustness', vector: { steps: [{ guarded: true }] } },
    ]);
  });

  // It needs the compiler's sanitizer runtime, which .ci/run has.
  it.runIf(process.env.NDIS_CONFORM_TEST_SANITIZERS)("puts a sanitizer's report into the finding", () => {
    const target = sourceWith(
      'heap',
      beforeIndicating(
        'if (info.queue_id == 1) { volatile char *volatile block = __builtin_malloc(4); block[4] = 0; }',
      ),
    );
    const { status, stdout } = cli(
      ['fuzz', '-t', target, '--sanitize=address', '--seed', '1', '--runs', '1', '--interface', 'vmq'],
      scratch.path,
    );
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/actual +AddressSanitizer: heap-buffer-overflow in \w+ at heap\/indicate\.c:\d+/),
    ]);
    expect(stdout).toContain('WRITE of size 1');
  });
});
