import type { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { writeAtomically } from '../files/write.js';
import type { TargetArguments } from '../report/failure.js';
import type { FuzzReport } from '../session/fuzz.js';
import type { RunReport } from '../session/run.js';

export interface ReportFlags {
  readonly junit?: string;
  readonly json?: string;
  readonly html?: string;
}

export function addReportOptions(command: Command): Command {
  return command
    .option('--junit <file>', 'write a JUnit XML report')
    .option('--json <file>', 'write a JSON report')
    .option('--html <file>', 'write a self-contained HTML report');
}

/** Writes every report that was asked for, also when one of them cannot be written. */
export async function writeReports(
  report: RunReport | FuzzReport,
  flags: ReportFlags,
  rerun: TargetArguments,
): Promise<void> {
  const formats: Record<keyof ReportFlags, () => string | Promise<string>> = {
    json: () => `${JSON.stringify(report, undefined, 2)}\n`,
    junit: async () => (await import('../report/junit.js')).formatJunit(report, rerun),
    html: async () => (await import('../report/html/page.js')).formatHtml(report, rerun),
  };
  const problems: string[] = [];
  for (const [name, format] of Object.entries(formats)) {
    const path = flags[name as keyof ReportFlags];
    try {
      if (path !== undefined) writeAtomically(path, await format());
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new SetupError(problems.join('\n'));
}
