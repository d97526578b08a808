import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFuzzSummary } from '../../src/report/fuzz-summary.js';
import { formatFailures } from '../../src/report/grouping.js';
import { formatResult, formatRunSummary } from '../../src/report/terminal.js';
import { shellWord, visible } from '../../src/report/text.js';
import { RULES } from '../../src/rules/catalogue.js';
import { fuzzReportOf, hostileText, reportOf, resultWith, unescaped, VERDICTS } from './results.js';

test('no text reaches the terminal as a control character, or starts a line of its own', () => {
  const property = fc.property(hostileText, (text) => {
    const results = VERDICTS.map((verdict) => resultWith(text, verdict));
    const printed = [
      ...results.map((result) => formatResult(result, ['--target', text])),
      formatRunSummary(reportOf(results, `T${text}`)),
      formatFuzzSummary(fuzzReportOf([results[1]], `T${text}`, [text])),
    ].join('\n');
    expect(printed.replace(/[\n\t]/g, '')).not.toMatch(/[\p{Control}\p{Surrogate}\u2028\u202e]/u);
    const known =
      /^($| {2}|PASS |FAIL |WARN |SKIP |ERROR |Skipped:$|Broken rules:$|Conformance findings:$|Not tested[,:] |T)/;
    expect(printed.split('\n').filter((line) => !known.test(line))).toEqual([]);
    expect(unescaped(visible(text))).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('ordinary text in any script is left alone', () => {
  expect(visible('C:\\pilotes\\é 日本 😀 <&>')).toBe('C:\\pilotes\\é 日本 😀 <&>');
});

test('the summary counts verdicts, reasons and rules', () => {
  const results = ['pass', 'fail', 'fail', 'warn', 'skip'].map((verdict) => resultWith('no NVGRE', verdict));
  expect(formatRunSummary(reportOf(results)).split('\n')).toEqual([
    'Skipped:',
    '     1  no NVGRE',
    'Broken rules:',
    '     3  VLAN-INFO',
    `Tested: vmq at NDIS 6.30; 1 of ${RULES.length} rules exercised.`,
    'Not tested: sriov, as the driver does not support it.',
    'Not tested: coalescing, as the driver does not support it.',
    'Not tested: basic, as the driver does not support it.',
    'example: 1 passed, 2 failed, 1 warning, 1 skipped in 1.50 s',
  ]);
});

test("of a driver's long output, the first and last 15 lines are shown", () => {
  const output = Array.from({ length: 100 }, (_, i) => `line ${i + 1}\r\n`).join('');
  expect(formatResult({ ...resultWith('a', 'fail'), output }, [])).toMatch(
    /output {4}line 1\n[^]* line 15\n +\[70 more lines in the reports]\n +line 86\n[^]* line 100\n {2}rerun/,
  );
});

test.skipIf(process.platform === 'win32')('a word as it is shown reaches a command through the shell unchanged', () => {
  const special = ['', ' ', "it's", '$HOME', '`x`', '*', '~', '#', '!', 'a;b', '\x1b7', "\\'\n"];
  // No argument can hold a NUL or half of a surrogate pair.
  const words = fc
    .sample(hostileText, { seed: 2, numRuns: 300 })
    .filter((text) => !/\p{Surrogate}/u.test(text) && !text.includes('\0'));
  const command = `printf '%s\\0' ${visible([...special, ...words].map((word) => shellWord(word)).join(' '))}`;
  expect(execFileSync('bash', ['-c', command], { encoding: 'utf8' }).split('\0')).toEqual([...special, ...words, '']);
});

test.each([
  ['C:\\drivers\\mine.dll', 'C:\\drivers\\mine.dll'],
  ['my driver&.dll', '"my driver&.dll"'],
  ["it's $5", "'it''s $5'"],
])('on Windows %s is written %s', (word, quoted) => {
  expect(shellWord(word, 'win32')).toBe(quoted);
});

test('a failure comes before a larger group of warnings', () => {
  const results = ['warn', 'warn', 'fail'].map((verdict) => resultWith('a', verdict));
  expect(
    formatFailures(results, [])
      .join('\n')
      .match(/^(FAIL|WARN)/gm),
  ).toEqual(['FAIL', 'WARN']);
});
