// Opens the HTML reports of a faulty driver in Chromium, as a reviewer would. `--screenshot FILE` saves the README's picture.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { chromium, type Browser, type Page } from 'playwright-core';
import { packagePath } from '#dist/files/package.js';
import { formatHtml, fuzz, runVectors, selectVectors } from '#dist/index.js';
import { FaultBuilder } from './faults/builder.js';
import { faultNamed } from './faults/catalogue.js';

const HOSTILE = `</summary><script>document.title='ran'</script><img src="pixel.png" onerror="document.title='ran'">${'W'.repeat(200)}`;
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium(): string {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((entry) => join(entry, 'chromium'))
    .find((each) => existsSync(each));
  if (!path) throw new Error('chromium is not on PATH');
  return path;
}

async function open(
  browser: Browser,
  file: string,
  html: string,
  use: (page: Page) => Promise<unknown>,
): Promise<void> {
  writeFileSync(file, html);
  const address = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width: 1200, height: 1156 } });
  const [requests, errors]: [string[], string[]] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(address);
  await use(page);
  assert.deepEqual(requests, [address], 'a request left the file');
  assert.deepEqual(errors, [], 'the console has errors');
  await page.close();
}

async function check(page: Page, texts: readonly string[]): Promise<void> {
  const shown = await page.locator('body').innerText();
  for (const text of texts) assert.ok(shown.includes(text), `the page does not show: ${text}`);
  assert.notEqual(await page.title(), 'ran', 'an injected script ran');
  assert.equal(await page.locator('script, img').count(), 0, 'text became markup');
  const background = (): Promise<unknown> => page.evaluate('getComputedStyle(document.body).backgroundColor');
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.notEqual(await background(), light, 'the page has no dark scheme');
  await page.emulateMedia({ media: 'print' });
  assert.equal(await background(), light, 'the page prints dark');
  assert.ok((await page.locator('body').innerText()).includes('MaxMacHeaderFilters'), 'folded parts do not print');
  await page.emulateMedia({ media: 'screen' });
  await page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))");
  for (const width of [1200, 400]) {
    await page.setViewportSize({ width, height: 800 });
    const excess = await page.evaluate('document.documentElement.scrollWidth - document.documentElement.clientWidth');
    assert.equal(excess, 0, `the page overflows at ${width} px`);
  }
}

const { values } = parseArgs({ options: { screenshot: { type: 'string' } } });
const screenshot = values.screenshot && resolve(values.screenshot);
const executablePath = findChromium();
// Vectors are then named as from the package's root, and no path of this machine is in the picture.
process.chdir(packagePath());
const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-browser-'));
const browser = await chromium.launch({ executablePath, args: FLAGS });
try {
  const fault = faultNamed('tag-left-in');
  const target = await new FaultBuilder(folder).build(fault);
  const name = basename(target);
  const run = await runVectors(selectVectors([], { short: true }), { target });
  const fuzzed = await fuzz({ target, seed: 1, runs: 20 });
  const common = [
    'Failed',
    HOSTILE,
    run.target.sha256!,
    fault.rule,
    'the tag is still in the data',
    "not Microsoft's certification",
  ];

  const results = run.results.map((result) =>
    result.failure ? { ...result, title: HOSTILE, output: HOSTILE } : result,
  );
  await open(browser, join(folder, 'run.html'), formatHtml({ ...run, results }), (page) =>
    check(page, [...common, 'Driver output', 'VLAN tag', 'mac.destination']),
  );
  const findings = fuzzed.findings.map((finding) => ({ ...finding, title: HOSTILE }));
  await open(browser, join(folder, 'fuzz.html'), formatHtml({ ...fuzzed, findings }), (page) =>
    check(page, [...common, 'Conformance findings', 'Steps', 'Frames judged']),
  );
  if (screenshot) {
    const html = formatHtml({ ...run, target: { ...run.target, name } }, ['--target', `./${name}`]);
    await open(browser, join(folder, 'picture.html'), html, (page) => page.screenshot({ path: screenshot }));
  }
  console.log(`Both reports hold in Chromium ${browser.version()}, with ${run.summary.fail} failed vectors.`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
