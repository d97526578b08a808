import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatBaseline, readBaseline } from '../../src/gate/baseline.js';
import { Gate } from '../../src/gate/gate.js';
import { cli, scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';

const scratch = scratchFolder();

const result = (id, verdict, rule?) => ({
  id,
  verdict,
  reason: 'the driver lacks it',
  failure: rule && { rule, expected: 'a', actual: 'b' },
});
const finding = (rule, detail = '') => ({ ...result(`fuzz/${rule}`, 'fail', rule), rule, detail, scenario: 0 });
const baseline = {
  knownFailures: [
    { id: 'known', rule: 'FLAG-ADMITS', reason: 'ticket 7' },
    { id: 'crashes', rule: 'DRIVER-CRASH', reason: 'ticket 8' },
  ],
  knownFindings: [{ rule: 'DRIVER-CRASH', detail: 'abort, at reset', reason: 'ticket 9' }],
  ran: ['known', 'crashes', 'fine'],
};
const gate = new Gate(baseline, 'baseline.json');
const kinds = (report, exists = () => true) => gate.apply(report, exists).gate.problems.map(({ kind }) => kind);

describe('the gate', () => {
  it.each([
    [result('known', 'fail', 'FLAG-ADMITS'), []],
    [result('known', 'fail', 'FILTER-AND'), ['new failure']],
    [result('fine', 'fail', 'FLAG-ADMITS'), ['new failure']],
    [result('known', 'pass'), ['unexpected pass']],
    [result('known', 'skip'), ['newly skipped']],
    [result('fine', 'skip'), ['newly skipped']],
    [result('never ran', 'skip'), []],
    [result('fine', 'warn', 'PACKET-FILTER-REJECTS'), []],
  ])('judges %j', (one, problems) => expect(kinds({ command: 'run', results: [one] })).toEqual(problems));

  it('tells an entry outside the selection from one that matches nothing', () => {
    expect(kinds({ command: 'run', results: [] }, (id) => id === 'known')).toEqual(['matches nothing']);
  });

  it('never excuses a limit of the host', () => expect(gate.mark(result('known', 'error')).known).toBeUndefined());

  it.each([
    [finding('FLAG-ADMITS'), []],
    [finding('FILTER-AND'), ['new failure']],
    [finding('DRIVER-CRASH', 'abort, at reset'), []],
    [finding('DRIVER-CRASH', 'abort, at receive'), ['new failure']],
  ])('judges the finding %j', (one, problems) => expect(kinds({ command: 'fuzz', findings: [one] })).toEqual(problems));

  it('keeps reasons, and entries outside the run, when it is updated', () => {
    const results = [
      result('known', 'fail', 'FLAG-ADMITS'),
      result('fine', 'fail', 'FILTER-OR'),
      result('new', 'skip'),
    ];
    const updated = gate.updatedBy({ command: 'run', results }, () => true, 'ticket 10');
    expect(updated.knownFailures.map(({ id, reason }) => `${id}: ${reason}`)).toEqual([
      'crashes: ticket 8',
      'known: ticket 7',
      'fine: ticket 10',
    ]);
    expect(readBaseline(scratch.write('again.json', formatBaseline(updated))).knownFindings).toEqual(
      baseline.knownFindings,
    );
  });
});

describe('on the command line', () => {
  const run = (...more) => cli(['run', 'v.json', '--target', 'model', '--baseline', 'b.json', ...more], scratch.path);

  it('goes green on known failures, and red on each kind of change', () => {
    scratch.write('v.json', vectorFile({ id: 'good' }, { id: 'bad', steps: WRONG_STEPS }));
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining('--update-baseline writes it') });
    expect(run('--update-baseline', '--reason', 'ticket 7').status).toBe(0);
    expect(run('--junit', 'r.xml')).toMatchObject({ status: 0, stdout: expect.stringContaining('1 known failure') });
    expect(readFileSync(join(scratch.path, 'r.xml'), 'utf8')).toContain('Known failure: ticket 7');
    expect(run('--id', 'good').status).toBe(0);
    expect(run('--target', 'missing.so').status).toBe(2);

    scratch.write('v.json', vectorFile({ id: 'good', ndis: ['6.20'] }, { id: 'bad' }));
    expect(run('--junit', 'r.xml')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/NEWLY SKIPPED good[^]*UNEXPECTED PASS bad/),
    });
    expect(readFileSync(join(scratch.path, 'r.xml'), 'utf8')).toContain('type="unexpected pass"');
    scratch.write('v.json', vectorFile({ id: 'good' }));
    expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining('MATCHES NOTHING bad') });
  });

  it('writes no baseline from a run in which nothing ran', () => {
    scratch.write('none.json', vectorFile({ ndis: ['6.20'] }));
    const { status } = cli(
      ['run', 'none.json', '--target', 'model', '--baseline', 'none-b.json', '--update-baseline'],
      scratch.path,
    );
    expect([status, existsSync(join(scratch.path, 'none-b.json'))]).toEqual([2, false]);
  });

  it('demands a reason for each entry', () => {
    const file = scratch.write('bare.json', { format: 1, knownFailures: [{ id: 'x', reason: ' ' }] });
    expect(() => readBaseline(file)).toThrow(/bare\.json:6:17: expected a reason/);
  });
});
