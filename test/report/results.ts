import fc from 'fast-check';

const NASTY = [
  ']]>',
  ']]>]]>',
  ']]',
  '>',
  '<![CDATA[',
  '</failure>',
  '&amp;',
  '&#27;',
  '&',
  '"',
  "'",
  '$&',
  '\\',
  ' ',
  '\t',
]
  .concat(['\x1b[31m', '\x1b]0;title\x07', '\x9b2J', '\0', '\r', '\n', '\x7f', '\x85', '\u2028', '\u202e'])
  .concat([
    '\ud800',
    '\udfff',
    '\ufdd0',
    '\ufffe',
    '\uffff',
    '\ufffd',
    '\u{1f600}',
    '\u{1fffe}',
    '\u{10ffff}',
    'é',
    '日本',
  ]);

/** Text that is out to break XML and terminals. It never spells an escape itself, so escapes can be undone. */
export const hostileText = fc
  .string({
    unit: fc.oneof(
      { arbitrary: fc.constantFrom(...NASTY), weight: 4 },
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
    minLength: 1,
  })
  .filter((text) => !/\\[xu]|\r\n/.test(text));

export function unescaped(text) {
  return text.replace(/\\x([\da-f]{2})|\\u([\da-f]{4})/g, (_, a, b) =>
    String.fromCharCode(Number.parseInt(a ?? b, 16)),
  );
}

/** A result with the same text in every place that a user or a driver can fill. */
export function resultWith(text, verdict) {
  const position = { rule: 'VLAN-INFO', ndis: '6.30', step: 1, action: 'receive', line: 7, filters: [] };
  const failed = verdict === 'fail' || verdict === 'warn';
  return {
    id: text,
    title: text,
    file: text,
    line: 3,
    interface: 'vmq',
    rules: [],
    ndis: ['6.30'],
    seconds: 0.0004,
    verdict,
    failure: failed ? { ...position, expected: 'queue 1', actual: text } : undefined,
    reason: verdict === 'skip' || verdict === 'error' ? text : undefined,
    output: failed ? text : undefined,
  };
}

export const VERDICTS = ['pass', 'fail', 'warn', 'skip', 'error'];

export function reportOf(results, name = 'example', more = {}) {
  const count = (verdict) => [verdict, results.filter((result) => result.verdict === verdict).length];
  return {
    command: 'run',
    format: 1,
    version: '1.2.3',
    started: '2030-01-02T03:04:05.678Z',
    seconds: 1.5,
    target: { name, modes: [] },
    interrupted: false,
    summary: Object.fromEntries(VERDICTS.map(count)),
    results,
    ...more,
  };
}

export function fuzzReportOf(findings, name = 'example', limits = []) {
  const counts = {
    command: 'fuzz',
    seed: 5,
    scenarios: 2,
    framesJudged: 1200,
    requests: 9,
    exercised: { rules: {}, fields: {} },
  };
  return reportOf([], name, {
    ...counts,
    limits,
    findings: findings.map((each) => ({ ...each, rule: 'VLAN-INFO', category: 'conformance' })),
  });
}
