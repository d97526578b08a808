import junitModule, { type TestSuite as Suite } from 'junit-report-builder';
import type { Result } from '../runner/result.js';
import type { Finding } from '../fuzz/findings/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import type { RunReport } from '../session/run.js';
import { whyInconclusive } from '../session/tested.js';
import { declaredVersion } from './declared-version.js';
import { failureRows, formatRows, placeOfFailure, type TargetArguments } from './failure.js';
import { groupedInOrder } from './grouped.js';
import { plural, visible, visibleLines } from './text.js';

// Its declarations describe the CommonJS build, whose default export lies one level further down.
const junit = junitModule as unknown as typeof junitModule.default;

// The builder escapes only the first "]]>" of a text. This noncharacter, which visible() removes from all input, stands in for it.
const CDATA_END = '\ufdd0';

function cdata(text: string): string {
  return visibleLines(text).replaceAll(']]>', CDATA_END);
}

function typeOfFinding({ flaky, rule }: Partial<Finding>): string {
  return flaky === false ? rule! : 'flaky';
}

function addCase(suite: Suite, result: Result, target: TargetArguments): void {
  const { id, title, verdict, failure, reason = '', output } = result;
  const testCase = suite
    .testCase()
    .className(`ndis-conform.${result.interface}`)
    .name(visible(title ? `${id}: ${title}` : id));
  testCase.time(Number(result.seconds.toFixed(3)));
  if (output) testCase.standardError(cdata(output));
  if (verdict === 'pass') return;
  // The builder's skipped() takes no message.
  if (verdict === 'skip') return void testCase.skipped().standardOutput(cdata(`Skipped: ${reason}`));
  const detail = cdata(`${visible(placeOfFailure(result))}\n${formatRows(failureRows(result, target))}`);
  const message = visible(
    failure
      ? `${failure.rule ? `${failure.rule}: ` : ''}expected ${failure.expected}; actual ${failure.actual}`
      : reason,
  );
  if (result.known !== undefined)
    testCase.skipped().standardOutput(`${cdata(`Known failure: ${result.known}`)}\n${detail}`);
  else if (verdict === 'fail')
    testCase
      .failure(message, failure?.rule ?? (failure ? 'expectation' : result.place ? 'capture' : typeOfFinding(result)))
      .stacktrace(detail);
  else if (verdict === 'error') testCase.error(message, result.place ? 'capture' : 'host-limit', detail);
  else testCase.standardOutput(`Warning: ${detail}`);
}

/** JUnit XML in the dialect of junit-10.xsd: a test case for each vector, or for each finding. */
export function formatJunit(
  report: RunReport | FuzzReport,
  target: TargetArguments = ['--target', report.target.name],
): string {
  const builder = junit.newBuilder().name('ndis-conform');
  const declares = declaredVersion(report.target);
  const newSuite = (name: string, seconds: number): Suite => {
    const suite = builder
      .testSuite()
      .name(visible(name))
      .timestamp(report.started.slice(0, 19))
      .time(Number(seconds.toFixed(3)));
    suite.property('target', visible(report.target.name)).property('ndis-conform', report.version);
    if (report.target.device) suite.property('device', visible(report.target.device.join(', ')));
    return declares ? suite.property('declares', declares) : suite;
  };
  if (report.command === 'run') {
    for (const [file, results] of groupedInOrder(report.results, (result) => result.file)) {
      const suite = newSuite(
        file,
        results.reduce((sum, { seconds }) => sum + seconds, 0),
      );
      for (const result of results) addCase(suite, result, target);
    }
  } else {
    const suite = newSuite('fuzz', report.seconds).property('seed', String(report.seed));
    const campaign = suite.testCase().className('ndis-conform.fuzz').name('fuzz');
    campaign.standardOutput(`${plural(report.scenarios, 'scenario')}, ${plural(report.framesJudged, 'frame')} judged`);
    const problem = whyInconclusive(report);
    if (report.limits.length > 0) campaign.error(visible(report.limits.join('; ')), 'host-limit');
    else if (problem) campaign.error(visible(problem), 'incomplete');
    const robustness = report.findings.some(({ category }) => category === 'robustness')
      ? newSuite('fuzz robustness', 0)
      : suite;
    for (const finding of report.findings)
      addCase(finding.category === 'robustness' ? robustness : suite, finding, target);
  }
  const changes = report.gate?.problems.filter(({ kind }) => kind !== 'new failure') ?? [];
  const gateSuite = changes.length > 0 ? newSuite('baseline', 0) : undefined;
  for (const { kind, id, text } of changes)
    gateSuite!
      .testCase()
      .className('ndis-conform.baseline')
      .name(visible(`${id}: ${kind}`))
      .failure(visible(text), kind);
  const requireSuite = report.unmet?.length ? newSuite('require', 0) : undefined;
  for (const { interface: name, reason } of report.unmet ?? [])
    requireSuite!
      .testCase()
      .className('ndis-conform.require')
      .name(`${name} is tested`)
      .failure(visible(reason), 'required');
  // So that a partial report is never read as a pass.
  if (report.interrupted)
    newSuite('run', 0)
      .testCase()
      .className('ndis-conform')
      .name('complete run')
      .error('the run was interrupted', 'interrupted');
  return builder
    .build()
    .replace(/(<testsuites[^>]*?) skipped="\d+"/, '$1') // which the schema does not have
    .replaceAll(CDATA_END, ']]]]><![CDATA[>');
}
