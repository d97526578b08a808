// Which flags and settings name files that a command writes, and which name files that it must leave alone.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { claim, type Output, type Use } from '../files/claims.js';
import { isNamedTarget } from '../session/source.js';
import { isExecTarget, wordsOf } from '../targets/exec/command.js';
import { BASELINE_FILE, type GateFlags } from './conclude.js';
import { CONFIG_FILE, type Config } from './config.js';
import type { TargetFlags } from './options.js';
import type { ReportFlags } from './reports.js';

export const FINDINGS = 'reports/findings';

interface Flags extends ReportFlags, GateFlags, TargetFlags {
  readonly out?: string;
  readonly corpus?: string;
}

function used(role: string, path: string | false | undefined, kind?: Output['kind']): Output[] {
  return typeof path === 'string' ? [{ role, path, kind }] : [];
}

/** A library, or the words of a command that are files: its program and its script. */
function filesOfTarget({ target: flag }: Flags, { target: configured, execFolder = '' }: Config): string[] {
  const target = flag ?? configured;
  if (target === undefined) return [];
  if (!isExecTarget(target)) return isNamedTarget(target) ? [] : [target];
  return wordsOf(target)
    .map((word) => resolve(flag === undefined ? execFolder : '', word))
    .filter((path) => existsSync(path));
}

/**
 * Refuses, before the work begins, outputs that cannot be written or that would overwrite each other or an input.
 * @param captures These are opened only when their turn comes.
 */
export function claimOutputs(flags: Flags, config: Config, captures: readonly string[] = []): void {
  const updated = flags.updateBaseline && (flags.baseline ?? config.baseline ?? BASELINE_FILE);
  const inputs: Use[] = [
    ...used('the config', flags.config ?? (existsSync(CONFIG_FILE) && CONFIG_FILE)),
    // Also under --no-baseline, the config's is no place for a report.
    ...used('the baseline', !updated && (flags.baseline || config.baseline)),
    ...filesOfTarget(flags, config).flatMap((path) => used('the target', path)),
    ...used('the INF', flags.inf ?? config.inf),
    ...(flags.device ?? config.device ?? []).flatMap((path) => used('the device model', path)),
    ...captures.flatMap((path) => used('the capture', path)),
  ];
  claim(
    [
      ...(['json', 'junit', 'html'] as const).flatMap((name) => used(`--${name}`, flags[name])),
      ...used('the baseline', updated, 'update'),
      // The default folder is needed only for a finding, and a clean run may do without a place to write.
      ...used('--out', flags.out !== FINDINGS && flags.out, 'folder'),
      ...used('--corpus', flags.corpus, 'folder'),
    ],
    inputs,
  );
}
