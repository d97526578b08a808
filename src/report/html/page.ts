import { createHash } from 'node:crypto';
import type { TargetArguments } from '../failure.js';
import { capabilitiesSection } from './capabilities.js';
import { exercisedSection } from './exercised.js';
import { failuresSection } from './failures.js';
import { markup, type Content } from './markup.js';
import { matrixSection, ruleMap } from './matrix.js';
import { gateSection, outcomeOf, overview } from './overview.js';
import type { Report } from '../standing.js';
import { STYLE } from './style.js';
import { untestedSection } from './untested.js';

/** Nothing may load or run but the page's own style sheet. */
const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash('sha256').update(STYLE.source).digest('base64')}'`,
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** One page that needs no other file, no network and no script. */
export function formatHtml(report: Report, target: TargetArguments = ['--target', report.target.name]): string {
  const run = report.command === 'run';
  const all: [id: string, heading: string, content: Content][] = [
    ['gate', 'Baseline', gateSection(report)],
    ['failures', run ? 'Failures' : 'Findings', failuresSection(report, target)],
    ['untested', 'Not tested', untestedSection(report)],
    ['capabilities', 'Capabilities', capabilitiesSection(report.target)],
    ['exercised', 'Fields exercised', !run && exercisedSection(report)],
    ['rules', 'Rules', matrixSection(report)],
  ];
  const sections = all.filter(([, , content]) => content);
  const kind = `NDIS receive filter ${run ? 'conformance' : 'fuzzing'} report`;
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${report.target.name}: ${outcomeOf(report).headline} · ${kind}</title>
    <style>${STYLE}</style></head>
    <body><header><div><p>${kind}</p><h1>${report.target.name}</h1></div>
    <nav>${sections.map(([id, heading]) => markup`<a href="#${id}">${heading}</a>`)}</nav></header>
    <main>${overview(report)}${ruleMap(report)}
    ${sections.map(([id, heading, content]) => markup`<section id="${id}"><h2>${heading}</h2>${content}</section>`)}
    </main></body></html>
  `.source;
}
