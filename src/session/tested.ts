// What a run really tested, as against what it merely did not fail.
import { takesFrames } from '../ndis/capabilities.js';
import { REAL_TIME } from '../ndis/features.js';
import { INTERFACES, MODES, type InterfaceName, type Mode } from '../ndis/versions.js';
import type { FuzzReport } from './fuzz.js';
import type { RunReport } from './run.js';

type Report = RunReport | FuzzReport;

/** A required interface that was not exercised. */
export interface Unmet {
  readonly interface: InterfaceName;
  readonly reason: string;
}

/** The modes in which a frame was judged against a filter. A report of release 0.1.0 tells only what ran. */
export function testedModes(report: Report): Mode[] {
  const isTested = ({ interface: name, ndis }: Mode): boolean => {
    if (report.command === 'run')
      return report.results.some(
        (result) => result.interface === name && result.exercised !== false && result.ndis.includes(ndis),
      );
    const modes = report.tested ?? (report.scenarios > 0 ? report.target.modes : []);
    return modes.some((mode) => mode.interface === name && mode.ndis === ndis);
  };
  return MODES.filter(isTested);
}

function supports({ target }: Report, name: InterfaceName): boolean {
  return target.modes.some((mode) => mode.interface === name);
}

function whyUntested(report: Report, name: InterfaceName): string {
  if (!supports(report, name)) return 'the driver does not support it';
  if (report.target.modes.some((mode) => mode.interface === name && !takesFrames({ mode, ...mode.advertised })))
    return name === 'coalescing' ? REAL_TIME : 'frames have no way into the driver';
  if (report.interrupted) return 'the run was interrupted first';
  if (report.command === 'fuzz') return 'it was not chosen, or no scenario brought a frame to a filter';
  return report.results.some((result) => result.interface === name)
    ? 'no vector brought a frame to a filter'
    : 'none of its vectors was selected';
}

export function untestedInterfaces(report: Report): Unmet[] {
  const tested = testedModes(report);
  return INTERFACES.filter((name) => !tested.some((mode) => mode.interface === name)).map((name) => ({
    interface: name,
    reason: whyUntested(report, name),
  }));
}

/** A shard can tell only that the driver lacks an interface; the merged report decides the rest. */
export function withRequirement<T extends Report>(report: T, require: readonly InterfaceName[] = []): T {
  if (require.length === 0) return report;
  const unmet = untestedInterfaces(report).filter(
    ({ interface: name }) => require.includes(name) && !(report.shard && supports(report, name)),
  );
  return { ...report, require, unmet };
}

/** Why a report says too little about the driver to pass, or to make a baseline from. */
export function whyInconclusive(report: Report): string | undefined {
  if (report.command === 'fuzz') {
    if (report.limits.length > 0) return 'some scenarios met a limit of the host';
    const none = `no scenario was played: ${report.stoppedEarly ?? (report.shard ? 'none was left for this shard, or the time ran out first' : 'the time ran out first')}`;
    return report.brokeDown ?? (report.scenarios === 0 ? none : undefined);
  }
  const { pass, fail, warn, error } = report.summary;
  if (error > 0) return `${error} vector${error === 1 ? '' : 's'} met a limit of the host`;
  // A shard may hold only skipped vectors by chance; the merged report decides.
  return pass + fail + warn === 0 && !report.shard ? 'no vector ran: every one was skipped' : undefined;
}
