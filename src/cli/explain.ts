import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { explainVector } from '../report/explain.js';
import { listSuites, selectVectors } from '../vectors/select.js';
import { addModeOptions, repeated, type ModeFlags } from './options.js';

interface Flags extends ModeFlags {
  readonly id?: string[];
}

function explain(words: string[], flags: Flags): void {
  const suites = listSuites().map(({ name }) => name);
  const sources = words.filter((word) => suites.includes(word) || /\.jsonc?$/i.test(word) || existsSync(word));
  const ids = [...(flags.id ?? []), ...words.filter((word) => !sources.includes(word))];
  if (words.length + ids.length === 0) throw new SetupError('name a vector by its id, or a file of vectors');
  const vectors = selectVectors(sources, { ids, interfaces: flags.interface, ndis: flags.ndis });
  if (vectors.length === 0) throw new SetupError('the selection is empty');
  console.log(vectors.map((vector) => explainVector(vector, vector.ndis.at(-1)!)).join('\n\n'));
}

export function explainCommand(): Command {
  const command = new Command('explain')
    .description('show, step by step, which tests pass, what the rules allow and why')
    .argument('[vector...]', 'ids of vectors, and files to look in (default: all that ship)')
    .option('--id <id>', 'only this vector, table or id prefix (repeatable)', repeated);
  return addModeOptions(command).action(explain);
}
