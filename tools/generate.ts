// Writes the files that are derived from the source. With --check, fails if one is out of date instead.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { CONFIG_SCHEMA } from '#dist/cli/config.js';
import { packagePath } from '#dist/files/package.js';
import { BASELINE_SCHEMA } from '#dist/gate/baseline.js';
import { RULES, type Rule } from '#dist/rules/catalogue.js';
import { EXEC_SCHEMA } from '#dist/targets/exec/protocol.js';
import { VECTOR_FILE_SCHEMA } from '#dist/vectors/schema.js';

const INTRODUCTION = `# The rules

<!-- Generated from src/rules by \`npm run generate\`. -->

Each rule restates something from Microsoft's pages, and links to the page. A \`must\` also names the section that
demands it; "Members:", "Constants:" and "Parameters:" stand before an entry of that section. Where two pages disagree,
the reference page of \`NDIS_RECEIVE_FILTER_FIELD_PARAMETERS\` wins. \`ndis-conform rules\` prints the same
list, and \`ndis-conform run --rule ID\` runs the vectors of one rule.

| level | a violation |
| --- | --- |
| must | Fails: the page demands it of a miniport |
| should | Is a warning, and fails under \`--strict\`: the page advises or only implies it |
| robustness | The input is one that NDIS would stop. Only a crash, a hang or damaged state fails |
| open | Cannot occur: the pages do not decide, so each listed outcome passes |

NDIS itself assigns ids, validates requests, and answers the enumeration, parameter and capability queries. No rule
asks those of a miniport.
`;

function row({ id, level, versions, statement, source, section = '' }: Rule): string {
  return `| [${id}](${source}) | ${level} | ${versions.join(', ')} | ${statement[0]!.toUpperCase()}${statement.slice(1)} | ${section} |\n`;
}

function rulesPage(): string {
  const sections = [...new Set(RULES.map(({ topic }) => topic))].map((topic) => {
    const rows = RULES.filter((rule) => rule.topic === topic).map(row);
    return `\n## ${topic}\n\n| rule | level | NDIS | statement | section |\n| --- | --- | --- | --- | --- |\n${rows.join('')}`;
  });
  return INTRODUCTION + sections.join('');
}

const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

const FILES: Record<string, string> = {
  'docs/rules.md': rulesPage(),
  'schema/vectors.schema.json': json(VECTOR_FILE_SCHEMA),
  'schema/baseline.schema.json': json(BASELINE_SCHEMA),
  'schema/config.schema.json': json(CONFIG_SCHEMA),
  'schema/exec.schema.json': json(EXEC_SCHEMA),
};

for (const [name, content] of Object.entries(FILES)) {
  const path = packagePath(name);
  if (!process.argv.includes('--check')) writeFileSync(path, content);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== content) {
    console.error(`${name} is out of date; run "npm run generate"`);
    process.exitCode = 1;
  }
}
