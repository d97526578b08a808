import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RULES } from '../../src/rules/catalogue.js';
import { cli, scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';

const scratch = scratchFolder();
scratch.write('good.json', vectorFile({ id: 'good' }));
scratch.write('wrong.json', vectorFile({ id: 'wrong', steps: WRONG_STEPS }));
scratch.write('old.json', vectorFile({ id: 'old', ndis: ['6.20'] }));
scratch.write('broken.json', '{\n  "format": 1\n  "vectors": []\n}');
scratch.write('hostile.json', '{ "format": 1, "vectors": [], "\\u001b[2J\\nValid": 0 }');
scratch.write('setup/config.json', { target: 'model', suites: ['../wrong.json'] });

const run = (line) => cli(line.split(' '), scratch.path);

test.each([
  ['run good.json old.json --target model', 0, 'model: 1 passed, 0 failed, 1 skipped in '],
  ['run good.json wrong.json --target model', 1, 'model: 1 passed, 1 failed in '],
  ['run --config setup/config.json', 1, 'FAIL wrong  wrong.json:'],
  ['fuzz --target model --runs 3 --seed 1', 0, 'model: no findings; 3 scenarios, '],
  ['validate good.json old.json', 0, 'Valid: 2 vectors in 2 files\n'],
  ['explain good.json old.json old', 0, 'old  old.json:5  vmq at NDIS 6.20\n'],
  [
    'rules vlan-tag-removed',
    0,
    'VLAN-TAG-REMOVED (must, 6.30)\n  a MAC + VLAN filter removes the tag and reports it\n  https://',
  ],
  ['--help', 0, 'Usage: ndis-conform'],
])('%s exits with %i', (line, status, text) => {
  expect(run(line)).toEqual({ status, stdout: expect.stringContaining(text), stderr: '' });
});

test.each([
  ['run old.json --target model', 'error: no vector ran: every one was skipped\n'],
  ['run good.json --target model --interface sriov', 'error: no vector ran: the selection is empty\n'],
  ['run good.json', 'error: name a target with --target'],
  ['run good.json --target modle', 'error: cannot load modle: no such file; did you mean "model"?\n'],
  ['run good.json --target model --\x1b[2J', "error: unknown option '--\\x1b[2J'"],
  ['run good.json --config broken.json', 'broken.json:3:3: expected a comma before this\n'],
  [`explain good.json ${'long'.repeat(100)}`, 'error: no vector has the id longlong'],
  ['rules VLAN-INF', '"VLAN-INF" is not known; did you mean "VLAN-INFO"?'],
])('%s exits with 2', (line, text) => {
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
});

test('validate gives one line for the mistake in each file', () => {
  const { status, stdout, stderr } = run('validate broken.json good.json hostile.json');
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr.split('\n')).toEqual([
    'broken.json:3:3: expected a comma before this',
    'hostile.json:1:31: unknown key "\\x1b[2J\\x0aValid"; the keys here are "$schema", "format", "note", "vectors"',
    '',
  ]);
});

test.runIf(process.platform === 'linux')(
  'a report that fails late is an error, and the others are still written',
  () => {
    const { status, stderr } = run('run good.json --target model --json /dev/full --junit out/report.xml');
    expect([status, stderr]).toEqual([2, 'error: cannot write /dev/full: the disk is full\n']);
    expect(readFileSync(join(scratch.path, 'out/report.xml'), 'utf8')).toContain('name="good"');
  },
);

test('rules prints the chosen levels as JSON', () => {
  const listed = JSON.parse(run('rules --json --level should,robustness').stdout);
  expect(listed.length).toBeGreaterThan(0);
  expect(listed).toEqual(RULES.filter(({ level }) => level === 'should' || level === 'robustness'));
});
