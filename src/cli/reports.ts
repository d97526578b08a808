import { statSync } from 'node:fs';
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

/** Does every write, also when one of them fails. */
export async function writeEach(writes: readonly (() => unknown)[]): Promise<void> {
  const problems: string[] = [];
  for (const write of writes) {
    try {
      await write();
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new SetupError(problems.join('\n'));
}

function isPipe(path: string): boolean {
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}

/** Writes every report that was asked for. Pipes come last, as their readers may keep them waiting. */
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
  const wanted = Object.entries(formats).flatMap(([name, format]) => {
    const path = flags[name as keyof ReportFlags];
    return path === undefined ? [] : { path, format };
  });
  wanted.sort((a, b) => Number(isPipe(a.path)) - Number(isPipe(b.path)));
  await writeEach(
    wanted.map(
      ({ path, format }) =>
        async () =>
          writeAtomically(path, await format()),
    ),
  );
}
