import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validateXML } from 'xmllint-wasm';
import { formatJunit } from '../../src/report/junit.js';
import { fuzzReportOf, hostileText, reportOf, resultWith, unescaped, VERDICTS } from './results.js';

const ENTITIES = { lt: '<', gt: '>', amp: '&', quot: '"', '#x9': '\t', '#xA': '\n', '#xD': '\r' };
const decode = (text) => text.replace(/&([#\w]+);/g, (_, name) => ENTITIES[name]);

/** The elements in document order, as libxml2 reads them. Its canonical form has no CDATA, and one way to quote. */
async function elementsOf(report) {
  const { valid, rawOutput, normalized } = await validateXML({ xml: formatJunit(report), normalization: 'c14n' });
  expect(valid, rawOutput).toBe(true);
  return [...normalized.matchAll(/<([\w-]+)((?: [\w-]+="[^"]*")*)>([^<]*)/g)].map(([, tag, attributes, text]) => ({
    ...Object.fromEntries(
      [...attributes.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, decode(value)]),
    ),
    tag,
    text: decode(text),
  }));
}

const outline = (elements) => elements.filter(({ tag }) => !tag.startsWith('propert'));

test('a test case is a vector, and each verdict has its element', async () => {
  const results = VERDICTS.map((verdict) => ({ ...resultWith(verdict, verdict), file: 'f.json', title: 'Title' }));
  expect(outline(await elementsOf(reportOf(results, 'example', { interrupted: true })))).toMatchObject([
    { tag: 'testsuites', tests: '6', failures: '1', errors: '2' },
    {
      tag: 'testsuite',
      name: 'f.json',
      tests: '5',
      failures: '1',
      errors: '1',
      skipped: '1',
      timestamp: '2030-01-02T03:04:05',
    },
    { tag: 'testcase', name: 'pass: Title', classname: 'ndis-conform.vmq' },
    { tag: 'testcase', name: 'fail: Title' },
    {
      tag: 'failure',
      type: 'VLAN-INFO',
      message: 'VLAN-INFO: expected queue 1; actual fail',
      text: expect.stringMatching(
        /f\.json:7 {2}step 1, receive\n[^]*ndis-conform run f\.json --id fail --target example/,
      ),
    },
    { tag: 'system-err', text: expect.stringContaining('fail') },
    { tag: 'testcase', name: 'warn: Title' },
    { tag: 'system-out', text: expect.stringContaining('Warning: f.json:7') },
    { tag: 'system-err' },
    { tag: 'testcase', name: 'skip: Title' },
    { tag: 'skipped' },
    { tag: 'system-out', text: expect.stringContaining('Skipped: skip') },
    { tag: 'testcase', name: 'error: Title' },
    { tag: 'error', type: 'host-limit', message: 'error' },
    { tag: 'testsuite', name: 'run', errors: '1' },
    { tag: 'testcase', name: 'complete run' },
    { tag: 'error', type: 'interrupted' },
  ]);
});

test('a fuzz run is a test case, and so is each finding', async () => {
  const elements = await elementsOf(fuzzReportOf([resultWith('found', 'fail')]));
  expect(elements).toContainEqual(expect.objectContaining({ tag: 'property', name: 'seed', value: '5' }));
  expect(outline(elements)).toMatchObject([
    { tag: 'testsuites', tests: '2', failures: '1', errors: '0' },
    { tag: 'testsuite', name: 'fuzz' },
    { tag: 'testcase', name: 'fuzz' },
    { tag: 'system-out', text: expect.stringContaining('2 scenarios, 1,200 frames judged') },
    { tag: 'testcase', name: 'found: found' },
    { tag: 'failure', type: 'VLAN-INFO' },
    { tag: 'system-err' },
  ]);
});

test('any text leaves the XML well formed, and can be read back from it', async () => {
  // Many texts to a report, since starting the XML parser costs more than parsing.
  const batches = fc.uniqueArray(hostileText, { minLength: 150, maxLength: 150 });
  const property = fc.asyncProperty(batches, async (texts) => {
    const results = texts.flatMap((text) => VERDICTS.map((verdict) => resultWith(text, verdict)));
    const elements = await elementsOf(reportOf(results, texts[0]));
    const all = (tag, key) =>
      elements.filter((element) => element.tag === tag).map((element) => unescaped(element[key]));
    expect(all('testsuite', 'name')).toEqual(texts);
    expect(all('testcase', 'name')).toEqual(results.map(({ id }) => `${id}: ${id}`));
    expect(all('failure', 'message')).toEqual(texts.map((text) => `VLAN-INFO: expected queue 1; actual ${text}`));
    expect(all('failure', 'text')).toEqual(texts.map((text) => expect.stringContaining(`actual    ${text}\n`)));
    expect(all('error', 'message')).toEqual(texts);
    expect(all('system-err', 'text')).toEqual(texts.flatMap((text) => [text, text]));
    expect(all('property', 'value')[0]).toBe(texts[0]);
  });
  await fc.assert(property, { seed: 1, numRuns: 2, endOnFailure: true });
});
