import { Command, Option } from 'commander';
import { SetupError } from '../files/errors.js';
import { Draft, writeAtomically } from '../files/write.js';
import { NDIS_VERSIONS, type NdisVersion } from '../ndis/versions.js';
import { asRunReport, formatReplaySummary, framesJudged } from '../report/replay.js';
import { formatResult } from '../report/terminal.js';
import { replay, type ReplayedFrame, type ReplayReport } from '../session/replay.js';
import { addTargetOptions, EXIT, interruption, settingOf, type TargetFlags } from './options.js';
import { claimOutputs } from './outputs.js';
import { writeEach } from './reports.js';

interface Flags extends TargetFlags {
  readonly filters: string;
  readonly ndis?: NdisVersion;
  readonly out?: string;
  readonly json?: string;
  readonly junit?: string;
}

const CHUNK = 2 ** 16;

/** The JSON report, with `frames` first so that each can be written as it comes. */
class JsonStream extends Draft {
  private text = '{\n  "frames": [';
  private separator = '';

  add(frame: ReplayedFrame): void {
    this.text += `${this.separator}\n    ${JSON.stringify(frame)}`;
    this.separator = ',';
    if (this.text.length < CHUNK) return;
    this.write(this.text);
    this.text = '';
  }

  end(report: ReplayReport): void {
    this.write(`${this.text}\n  ],${JSON.stringify(report, undefined, 2).slice(1)}\n`);
    this.finish();
  }
}

function conclude({ setUp, failures, captures, summary, cannotFail, interrupted }: ReplayReport): void {
  const damage = captures.flatMap((capture) => capture.damage ?? []);
  const verdicts = [setUp, ...failures].map(({ verdict }) => verdict);
  const open = Object.keys(cannotFail.reason).join(', ');
  if (interrupted) process.exitCode = EXIT.interrupted;
  else if (damage.length > 0) throw new SetupError(damage.join('\n'));
  else if (summary.fail > 0 || verdicts.includes('fail')) process.exitCode = EXIT.fails;
  else if (summary.error > 0 || verdicts.includes('error')) process.exitCode = EXIT.setup;
  else if (framesJudged(summary) === 0)
    throw new SetupError(`no frame was judged${open && `: none that was played could fail (${open})`}`);
}

async function replayCaptures(captures: string[], flags: Flags): Promise<void> {
  const { config, options, rerun } = settingOf(flags);
  claimOutputs(flags, config, captures);
  const { filters, ndis, out } = flags;
  const json = flags.json === undefined ? undefined : new JsonStream(flags.json);
  // A second Ctrl-C ends the process without unwinding.
  process.on('exit', () => json?.discard());
  const onFrame = json && ((frame: ReplayedFrame): void => json.add(frame));
  const report = await replay(captures, { ...options, filters, ndis, out, onFrame, signal: interruption() });
  for (const result of [report.setUp, ...report.failures])
    if (result.verdict !== 'pass') console.log(formatResult(result, rerun));
  console.log(formatReplaySummary(report));
  await writeEach([
    async () => {
      if (flags.junit !== undefined)
        writeAtomically(flags.junit, (await import('../report/junit.js')).formatJunit(asRunReport(report), rerun));
    },
    () => json?.end(report),
  ]);
  conclude(report);
}

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('set a target up with filters, and judge what it does with every frame of a capture')
    .argument('<capture...>', 'pcap or pcapng files')
    .requiredOption('--filters <file>', "a vector file; its first vector's requests are the set-up");
  return addTargetOptions(command)
    .addOption(new Option('--ndis <version>', 'the NDIS version (default: the newest)').choices(NDIS_VERSIONS))
    .option('--out <folder>', 'save the first failing frames of each rule as vectors')
    .option('--junit <file>', 'write a JUnit XML report')
    .option('--json <file>', 'write a JSON report, with every frame')
    .action(replayCaptures);
}
