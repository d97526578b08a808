import { ruleOf } from '../rules/catalogue.js';
import type { Failure, Result } from '../runner/result.js';
import { shellWord, typable, visible } from './text.js';

export type Row = readonly [label: string, text: string];

/** The options that pick the target, as a rerun needs them. */
export type TargetArguments = readonly string[];

export function ruleLine({ rule, ndis }: Failure): string {
  if (!rule) return `none (${ndis}): the vector's own expectation`;
  const { level, statement } = ruleOf(rule);
  return `${rule} (${level}, ${ndis}): ${statement}`;
}

export function placeOfFailure({ file, line, failure, place }: Result): string {
  if (place !== undefined) return place;
  if (!failure) return `${file}:${line}`;
  const step =
    failure.action === 'open'
      ? 'while opening the adapter'
      : failure.action === 'close'
        ? 'while closing the adapter'
        : `step ${failure.step}, ${failure.action}`;
  return `${file}:${failure.line}  ${step}`;
}

export function rerunCommand({ file, id, failure, rerun }: Result, target: TargetArguments): string {
  // A bare name could be taken for an option, or for a suite.
  const path = file.startsWith('-') || !/[./]/.test(file) ? `./${file}` : file;
  // The newest version runs first, and another failure there would hide this one.
  const version = failure?.ndis === '6.20' ? ['--ndis', failure.ndis] : [];
  return ['ndis-conform', ...(rerun ?? ['run', path, '--id', typable(id), ...version]), ...target]
    .map((word) => shellWord(word))
    .join(' ');
}

function firstDifference(sent: string, indicated: string): string {
  let at = 0;
  while (at < sent.length && sent.startsWith(indicated.slice(at, at + 2) || '--', at)) at += 2;
  const window = (hex: string): string => hex.slice(at, at + 16).replace(/..(?!$)/g, '$& ') || 'nothing';
  return `from byte ${at / 2}: received ${window(sent)}, indicated ${window(indicated)}`;
}

/** Everything there is to say about a vector that did not pass, apart from the driver's output. */
export function failureRows(result: Result, target: TargetArguments): Row[] {
  const { failure, reason, novelty } = result;
  const rows: (Row | false | undefined | '')[] = [
    failure && ['rule', ruleLine(failure)],
    failure?.when && ['when', failure.when],
    ...(failure?.filters ?? []).map(({ id, text }): Row => [`filter ${id}`, text]),
    failure?.frame && ['frame', failure.frame.text],
    failure && ['expected', failure.expected],
    failure && ['actual', failure.actual],
    failure?.rule === 'INDICATION-INTACT' &&
      failure.frame &&
      failure.indicated !== undefined && ['bytes', firstDifference(failure.frame.hex, failure.indicated)],
    failure?.note && ['note', failure.note],
    reason && ['reason', reason],
    novelty && ['baseline', novelty],
    ['rerun', rerunCommand(result, target)],
  ];
  return rows.filter((row): row is Row => Boolean(row));
}

export function formatRows(rows: readonly Row[]): string {
  return rows.map(([label, text]) => `  ${label.padEnd(9)} ${visible(text)}`).join('\n');
}
