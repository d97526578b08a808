// The library. Everything exported here is kept working in later releases.
export { buildDriver, type Build, type BuildOptions } from './build/build.js';
export { InputError, SetupError, type Diagnostic } from './files/errors.js';
export type { InterfaceName, NdisVersion } from './ndis/versions.js';
export { explainVector } from './report/explain.js';
export { formatHtml } from './report/html/page.js';
export { formatJunit } from './report/junit.js';
export { RULES, type Rule, type RuleId } from './rules/catalogue.js';
export type { Level } from './rules/rule.js';
export type { Failure, Result, VerdictName } from './runner/result.js';
export type { DriverOptions, TargetInfo } from './session/driver.js';
export type { Finding } from './session/findings.js';
export { fuzz, type FuzzOptions, type FuzzReport } from './session/fuzz.js';
export { replay, type ReplayedFrame, type ReplayOptions, type ReplayReport } from './session/replay.js';
export { runVectors, type RunOptions, type RunReport } from './session/run.js';
export type { StepJson, Vector, VectorJson } from './vectors/format.js';
export { parseVectors } from './vectors/load.js';
export { listSuites, selectVectors, type Criteria, type Suite } from './vectors/select.js';
