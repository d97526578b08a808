import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { align } from '../../src/report/html/alignment.js';
import { layersOf } from '../../src/report/html/layers.js';
import { markup } from '../../src/report/html/markup.js';
import { formatHtml } from '../../src/report/html/page.js';
import { failureRows } from '../../src/report/failure.js';
import { runVectors } from '../../src/session/run.js';
import { parseVectors } from '../../src/vectors/load.js';
import { fuzzReportOf, hostileText, reportOf, resultWith, unescaped, VERDICTS } from './results.js';

const ADDRESSES = '02000000000a020000000001';
const TAG = '81006064';
const UDP = '0800' + '4500001c0000000040110000c0000201c0000202' + '04d214e900080000';
const TAGGED = ADDRESSES + TAG + UDP;

const bytes = (hex) => Buffer.from(hex, 'hex');
const parse = (report) => new DOMParser({ onError() {} }).parseFromString(formatHtml(report), 'text/html');
const all = (node, name) => Array.from(node.getElementsByTagName(name));
const textOf = (report, id) => parse(report).getElementById(id).textContent;
const cells = (report, rule) =>
  all(parse(report).getElementById(`rule-${rule}`), 'td')
    .slice(1)
    .map((cell) => cell.textContent);
const headline = (report) => all(parse(report), 'strong')[0].textContent;
const result = (verdict, more = {}) => ({ ...resultWith('text', verdict), ...more });

function failing(failure, more = {}) {
  return result('fail', { failure: { ...result('fail').failure, ...failure }, ...more });
}

function findingOf(each, more = {}) {
  return { ...each, scenario: 3, vector: { steps: [{ allocateQueue: 1, comment: each.title }] }, ...more };
}

describe('escaping', () => {
  test('the tag escapes text, and keeps what it made itself', () => {
    expect(markup`<p title="${'"\''}">${['<&>', markup`<br>`, false, undefined, 0, 1200]}</p>`.source).toBe(
      '<p title="&#34;&#39;">&#60;&#38;&#62;<br>01,200</p>',
    );
  });

  test('hostile text changes no element or attribute, and can be read back', () => {
    const pages = (text) => {
      const results = VERDICTS.map((verdict) => resultWith(text, verdict));
      const filters = [{ id: 1, text }];
      results.push(failing({ filters, expected: text, note: text, frame: { text, hex: TAGGED } }, { known: text }));
      const more = { version: text, gate: { baseline: text, problems: [{ kind: text, id: text, text }] } };
      const fuzzed = fuzzReportOf([findingOf(resultWith(text, 'fail'))], text, [text]);
      return [reportOf(results, text, more), { ...fuzzed, stoppedEarly: text }].map((report) => formatHtml(report));
    };
    const shape = (page) => page.match(/<[^>]*>|[<>"]/g).join('');
    const heading = (page) =>
      new DOMParser({ onError() {} }).parseFromString(/<h1>.*<\/h1>/s.exec(page)[0], 'text/html');
    const plain = pages('plain').map(shape);
    const attack = fc.constantFrom(
      '<script>x()</script>',
      '</title>',
      '</pre>',
      '<!--',
      '" onclick="x()',
      '<img src=x>',
    );
    fc.assert(
      fc.property(attack, hostileText, (start, rest) => {
        const hostile = pages(start + rest);
        expect(hostile.map(shape)).toEqual(plain);
        for (const page of hostile) expect(unescaped(all(heading(page), 'h1')[0].textContent)).toBe(start + rest);
      }),
      { numRuns: 30 },
    );
  }, 30_000);
});

describe('the verdict', () => {
  const gate = { baseline: 'known.json', problems: [{ kind: 'fixed', id: 'a', text: 'it passes now' }] };
  test.each([
    ['Passed', reportOf([result('pass'), result('skip')])],
    ['Passed with warnings', reportOf([result('warn')])],
    ['Failed', reportOf([result('fail'), result('fail', { known: 'bug 7' })])],
    ['Known failures only', reportOf([result('pass'), result('fail', { known: 'bug 7' })])],
    ['Gate failed', reportOf([result('pass')], 'x', { gate })],
    ['Incomplete', reportOf([result('pass')], 'x', { interrupted: true })],
    ['Incomplete', reportOf([result('pass'), result('error')])],
    ['Incomplete', reportOf([result('skip')])],
    ['No findings', fuzzReportOf([])],
    ['Incomplete', fuzzReportOf([], 'x', ['no DMA'])],
  ])('%s (%#)', (expected, report) => expect(headline(report)).toBe(expected));
});

describe('the matrix', () => {
  const report = reportOf([
    result('pass', { rules: ['FILTER-MATCH'] }),
    result('skip', { rules: ['FILTER-MATCH', 'FILTER-OR'], interface: 'sriov' }),
    result('fail', { rules: ['FILTER-MATCH', 'FILTER-AND'] }),
    result('pass', { rules: ['VLAN-TAG-REMOVED'], ndis: ['6.20'] }),
    result('pass', { rules: ['INDICATION-SINGLE-QUEUE'] }),
    failing({ rule: 'FLAG-ADMITS' }, { known: 'bug 7', interface: 'coalescing' }),
  ]);
  test.each([
    ['a pass', 'FILTER-MATCH', ['passed', '1 of 2', '0 of 1', '–', '–']],
    ['the rule that a failure names', 'VLAN-INFO', ['failed', '1 of 1', '–', '–', '–']],
    ['a rule that a failed vector only lists', 'FILTER-AND', ['untested', '0 of 1', '–', '–', '–']],
    ['a skipped rule', 'FILTER-OR', ['untested', '–', '0 of 1', '–', '–']],
    ['a rule with no vector', 'TEST-EQUAL', ['untested', '–', '–', '–', '–']],
    ['a rule of another version', 'VLAN-TAG-REMOVED', ['untested', '0 of 1', '–', '–', '–']],
    ['a rule of the host', 'INDICATION-SINGLE-QUEUE', ['not seen', '1 of 1', '–', '–', '–']],
    ['a known failure', 'FLAG-ADMITS', ['known failure', '–', '–', '1 of 1', '–']],
  ])('%s', (_, rule, expected) => expect(cells(report, rule)).toEqual(expected));

  test('every link inside the page leads to one place', () => {
    const page = parse(reportOf([...report.results, result('fail', { known: 'bug 8' })]));
    const ids = all(page, '*').map((node) => `#${node.getAttribute('id')}`);
    const links = all(page, 'a')
      .map((link) => link.getAttribute('href'))
      .filter((href) => href.startsWith('#'));
    expect(links).toContain('#broken-VLAN-INFO');
    expect(links.filter((href) => ids.filter((id) => id === href).length !== 1)).toEqual([]);
  });
});

test('says what was not tested, and why', () => {
  const results = [
    result('skip', { reason: 'no ARP' }),
    result('skip', { reason: 'no ARP' }),
    result('error', { reason: 'no DMA' }),
  ];
  const target = { name: 'x', modes: [{ ndis: '6.30', interface: 'vmq', vlanIdOrder: 'network' }] };
  const text = textOf(reportOf(results, 'x', { target, interrupted: true, shard: { index: 2, count: 3 } }), 'untested');
  for (const part of ['2 vectors: no ARP', '1 vector: no DMA', 'sriov at NDIS 6.30', 'interrupted', 'shard 2 of 3'])
    expect(text).toContain(part);
  expect(text).not.toContain('vmq at NDIS 6.30');
});

test('shows findings by category with their steps, and known ones apart', () => {
  const base = fuzzReportOf([findingOf(result('fail'))]);
  const [finding] = base.findings;
  const findings = [
    { ...finding, known: 'bug 7' },
    { ...finding, category: 'robustness', failure: undefined },
    finding,
  ];
  const report = {
    ...base,
    findings,
    exercised: { rules: { 'FILTER-OR': 1234 }, fields: { 'arp.spa': { equal: 77 } } },
  };
  expect(textOf(report, 'failures')).toMatch(
    /Conformance findings.*"allocateQueue": 1.*Robustness findings.*VLAN-INFO.*Known from the baseline.*bug 7/s,
  );
  expect(cells(report, 'FILTER-OR')).toEqual(['passed', '1,234', '0']);
  expect(textOf(report, 'exercised')).toContain('arp.spa77');
});

test('hundreds of failures with long frames and output stay small, and all are listed', () => {
  const frame = { text: 'long', hex: TAGGED + 'ab'.repeat(9000) };
  const results = Array.from({ length: 800 }, (_, index) =>
    failing(
      { rule: index === 799 ? 'FILTER-OR' : 'VLAN-INFO', frame, indicated: TAGGED + 'abcd'.repeat(4500) },
      { id: `case-${index}`, output: `${index} said ${'<'.repeat(20_000)}` },
    ),
  );
  const html = formatHtml(reportOf(results));
  expect(html.length).toBeLessThan(3_000_000);
  expect(new Set(html.match(/case-\d+/g)).size).toBe(800);
  expect(html).toContain('799 said');
}, 30_000);

describe('frames', () => {
  test('are decoded layer by layer', () => {
    expect(layersOf(bytes(`${TAGGED}0000`)).map(({ name, start, text }) => `${start} ${name}: ${text}`)).toEqual([
      '0 Ethernet: to 02:00:00:00:00:0a, from 02:00:00:00:00:01',
      '12 VLAN tag: TPID 0x8100, id 100, priority 3',
      '16 EtherType: 0x0800',
      '18 IPv4: to 192.0.2.2, from 192.0.2.1, protocol 17, length 28',
      '38 UDP: to port 5353, from port 1234, length 8',
      '46 Data: payload and padding',
    ]);
  });

  test('are decoded through IPv6 extensions and NVGRE, up to a cut', () => {
    const ipv6 = `86dd6000000000200040${`fe80${'0'.repeat(27)}1`.repeat(2)}2f00000000000000`;
    const layers = layersOf(bytes(`${ADDRESSES}${ipv6}2000655800000100${ADDRESSES}08060001`));
    expect(layers.map(({ name }) => name).join()).toBe('Ethernet,EtherType,IPv6,Extension,GRE,Ethernet,EtherType,ARP');
    expect(layers[2].text).toContain('to fe80::1');
    expect(layers.at(-1).text).toBe('cut after 2 of 28 bytes');
  });

  test('have each byte in one layer, whatever they hold', () => {
    const piece = fc.constantFrom(TAG, UDP, '0800', '0806', '86dd60', '0010aaaa03000000', '4f', '2f', '00', 'ff');
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), fc.nat(150), (pieces, length) => {
        const frame = bytes(ADDRESSES + pieces.join('')).subarray(0, length);
        const layers = layersOf(frame);
        expect([...layers.map(({ start }) => start), frame.length]).toEqual([0, ...layers.map(({ end }) => end)]);
        expect(layers.map(({ text }) => text).join()).not.toMatch(/NaN|undefined/);
      }),
    );
  });

  test.each([
    [TAGGED, TAGGED, undefined, 0],
    [TAGGED, ADDRESSES + UDP, { at: 12, tag: 'removed' }, 0],
    [TAGGED, `${ADDRESSES}${UDP}00000000`, { at: 12, tag: 'removed' }, 0],
    [TAGGED, ADDRESSES + UDP.replace('14e9', '14ea'), { at: 12, tag: 'removed' }, 1],
    [`${ADDRESSES}88a80001${TAG}${UDP}`, `${ADDRESSES}88a80001${UDP}`, { at: 16, tag: 'removed' }, 0],
    [ADDRESSES + UDP, TAGGED, { at: 12, tag: 'inserted' }, 0],
    [TAGGED, TAGGED.slice(0, -8), undefined, 0],
  ])('are aligned around a tag (%#)', (received, indicated, gap, changed) => {
    expect(align(bytes(received), bytes(indicated))).toMatchObject({ gap, changed });
  });

  test('show a difference far into a long frame, and mark only what differs', () => {
    const body = (byte) => `${UDP}${'00'.repeat(3000)}${byte}${'00'.repeat(3000)}`;
    const frame = { text: 'long', hex: ADDRESSES + TAG + body('aa') };
    const page = parse(reportOf([failing({ frame, indicated: ADDRESSES + body('bb') })]));
    expect(all(page, 'mark').map((mark) => mark.textContent)).toEqual(['aa', 'bb']);
    expect(page.getElementById('failures').textContent).toContain('a tag was removed at byte 12; 1 byte changed.');
  });

  test('carry their indication into any failure, which adds no row in the terminal', async () => {
    const hex = TAGGED.padEnd(128, '0');
    const steps = [{ receive: hex, expect: 'dropped' }];
    const vectors = parseVectors(
      JSON.stringify({ format: 1, vectors: [{ id: 'a', interface: 'vmq', steps }] }),
      'a.json',
    );
    const [failed] = (await runVectors(vectors, { target: 'model' })).results;
    expect([hex, hex.replace(TAG, '')]).toContain(failed.failure.indicated);
    expect(failureRows(failed, []).map(([label]) => label)).not.toContain('bytes');
  });
});
