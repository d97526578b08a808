import { Command } from 'commander';
import { plural } from '../report/text.js';
import { selectVectors } from '../vectors/select.js';

export function validateCommand(): Command {
  return new Command('validate')
    .description('check vector files, and name the line, column and cause of each mistake')
    .argument('[selection...]', 'suites, files and folders (default: all that ship)')
    .action((sources: string[]) => {
      const vectors = selectVectors(sources);
      console.log(
        `Valid: ${plural(vectors.length, 'vector')} in ${plural(new Set(vectors.map(({ file }) => file)).size, 'file')}`,
      );
    });
}
