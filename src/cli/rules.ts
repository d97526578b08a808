import { Command } from 'commander';
import { RULES, type Rule } from '../rules/catalogue.js';
import { LEVELS, type Level } from '../rules/rule.js';
import { several } from './options.js';

interface Flags {
  readonly level?: Level[];
  readonly json?: boolean;
}

function format({ id, level, versions, statement, source, section }: Rule): string {
  return `${id} (${level}, ${versions.join(' and ')})\n  ${statement}\n  ${source}${section ? `, under "${section}"` : ''}`;
}

export function rulesCommand(): Command {
  return new Command('rules')
    .description('list the rule catalogue')
    .argument('[id...]', 'only these rules', several(RULES.map(({ id }) => id)))
    .option('--level <level>', `only this level: ${LEVELS.join(', ')} (repeatable)`, several(LEVELS))
    .option('--json', 'print JSON')
    .action((ids: string[], { level, json }: Flags) => {
      const rules = RULES.filter(
        (rule) => (ids.length === 0 || ids.includes(rule.id)) && (level?.includes(rule.level) ?? true),
      );
      console.log(json ? JSON.stringify(rules, undefined, 2) : rules.map(format).join('\n'));
    });
}
