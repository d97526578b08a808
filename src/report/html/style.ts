import { markup } from './markup.js';

/** A state's class sets `--tone`, and whatever carries the class draws on that. */
export const STYLE = markup`
  :root {
    color-scheme: light dark;
    --page: #fff; --panel: #f5f7f9; --line: #d9dee5; --ink: #1b2330; --soft: #586373; --link: #0b5cc4;
    --pass: #17753a; --fail: #c0202e; --warn: #8f5f00; --known: #7443bd;
    --mono: ui-monospace, 'Cascadia Mono', Consolas, 'DejaVu Sans Mono', monospace;
  }
  @media screen and (prefers-color-scheme: dark) {
    :root {
      --page: #11151c; --panel: #1a202a; --line: #323b49; --ink: #e3e8ef; --soft: #9ba7b7; --link: #74b2ff;
      --pass: #56c67d; --fail: #ff8088; --warn: #e5b548; --known: #bf9cf7;
    }
  }
  * { box-sizing: border-box; --tint: color-mix(in srgb, var(--tone) 12%, transparent); }
  .pass, .network { --tone: var(--pass); }
  .fail, mark { --tone: var(--fail); }
  .warn, .tag { --tone: var(--warn); }
  .known, .transport { --tone: var(--known); }
  .untested, .unseen, .data, .gap { --tone: var(--soft); }
  .link { --tone: var(--link); }

  body { max-width: 1160px; margin: 0 auto; padding: 28px 24px 64px; background: var(--page); color: var(--ink);
    font: 14px/1.5 system-ui, 'Segoe UI', sans-serif; overflow-wrap: anywhere; }
  body > header { display: flex; flex-wrap: wrap; gap: 8px 24px; justify-content: space-between; align-items: end; margin-bottom: 18px; }
  body > header p { margin: 0; color: var(--soft); }
  nav { display: flex; flex-wrap: wrap; gap: 4px 18px; }
  h1 { margin: 0; font-size: 26px; line-height: 1.25; }
  h2 { margin: 32px 0 12px; font-size: 19px; }
  h3 { margin: 20px 0 6px; font-size: 15px; }
  h4 { margin: 0; font-size: 15px; }
  p { margin: 6px 0; }
  a { color: var(--link); text-decoration: none; }
  a:hover { text-decoration: underline; }
  code, pre { font-family: var(--mono); font-size: 0.9em; }
  small, .note, dt, figcaption { color: var(--soft); font-weight: 400; }
  h4 code { margin: 0 4px; }
  small, .note, .source, figcaption { font-size: 12.5px; }
  .source { white-space: nowrap; }
  .matrix th small { display: block; }
  .matrix th code { font-weight: 600; }
  dl { display: grid; grid-template-columns: 5.5em minmax(0, 1fr); gap: 3px 12px; margin: 0; align-items: baseline; }
  dd { margin: 0; }
  dd b { color: var(--tone); font-weight: 600; }
  summary { padding: 6px 0; cursor: pointer; }
  .links a { display: inline-block; margin-right: 10px; }
  .badge { padding: 2px 9px; border-radius: 10px; background: var(--tint); color: var(--tone);
    font-size: 12px; font-weight: 600; white-space: nowrap; }

  .overview { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 16px 28px; align-items: center; }
  .verdict { padding: 14px 20px 10px; border-left: 6px solid var(--tone); border-radius: 6px; background: var(--tint); }
  .verdict strong { color: var(--tone); font-size: 26px; line-height: 1.2; }
  .figures { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0 10px; padding: 0; list-style: none; }
  .figures li { flex: 1 1 140px; padding: 8px 14px; border-radius: 6px; background: var(--panel); color: var(--soft); }
  .figures li::first-letter { text-transform: uppercase; }
  .figures b { display: block; color: var(--tone, var(--ink)); font-size: 22px; line-height: 1.3; }
  .map { display: grid; grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)); gap: 8px 16px; margin: 14px 0 12px;
    color: var(--soft); font-size: 12.5px; }
  .map p { display: flex; flex-wrap: wrap; gap: 2px; margin: 2px 0 0; }
  .map a { width: 9px; height: 14px; border: 1px solid var(--tone); border-radius: 2px; background: var(--tone); }
  .map .pass { opacity: 0.5; }
  .map .unseen { opacity: 0.35; }
  .map .untested, .badge.untested { background: none; }
  .badge.untested { box-shadow: inset 0 0 0 1px var(--tone); }

  table { width: 100%; border-collapse: collapse; font-size: 13px; }
  th, td { padding: 6px 10px; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
  thead th { color: var(--soft); font-weight: 600; white-space: nowrap; }
  tbody th { font-weight: 500; white-space: nowrap; }
  .scroll { overflow-x: auto; margin-bottom: 8px; }
  .scroll td { min-width: 8em; }
  .matrix thead th { position: sticky; top: 0; background: var(--page); }
  .matrix tr { scroll-margin-top: 40px; }
  .matrix tr:target { outline: 2px solid var(--link); }
  .topic th { background: var(--panel); font-weight: 700; }
  .count { text-align: right; white-space: nowrap; color: var(--soft); font-variant-numeric: tabular-nums; }
  .count b { color: var(--tone); }
  .count.fail, .count.warn, .count.known { background: var(--tint); }

  article { margin: 12px 0; border: 1px solid var(--line); border-left: 4px solid var(--tone); border-radius: 6px; }
  article > header { padding: 10px 16px 4px; background: var(--panel); border-radius: 0 6px 0 0; }
  article > header p { margin: 4px 0; }
  article > details { padding: 0 16px; }
  article details { border-top: 1px solid var(--line); }
  article .more > summary { color: var(--link); }
  .case[open] { padding-bottom: 12px; }
  .case > summary code { margin-right: 6px; font-weight: 600; }
  .command { user-select: all; }
  figure { margin: 10px 0 0; }
  pre { margin: 2px 0 0; padding: 8px; border-radius: 6px; background: var(--panel); font-size: 12px; overflow-x: auto; }
  pre.text { white-space: pre-wrap; }
  pre i { color: var(--soft); font-style: normal; }
  ol { margin: 2px 0; padding-left: 3em; }
  .frame { display: grid; grid-template-columns: minmax(0, 1fr) 430px; gap: 0 24px; }
  .frame p { margin-bottom: 0; font-size: 12.5px; }
  .frame span { border-radius: 3px; color: var(--tone); }
  .frame span:not(.data) { background: var(--tint); }
  .layers span { padding: 1px 7px; font-weight: 600; }
  .layers th { padding-left: 0; }
  .layers td:nth-child(2) { color: var(--soft); white-space: nowrap; }
  mark { border-radius: 3px; background: var(--tint); color: var(--tone); }
  pre mark { background: var(--tone); color: var(--page); font-weight: 700; }

  @media (max-width: 860px) {
    .overview, .frame { grid-template-columns: minmax(0, 1fr); }
  }
  @media screen and (max-width: 860px) {
    body { padding: 16px 12px 40px; }
    article > header, article > details { padding-inline: 10px; }
    pre { font-size: 10px; }
    .matrix, .matrix tbody { display: block; }
    .matrix thead, .matrix .none { display: none; }
    .matrix tr { display: flex; flex-wrap: wrap; gap: 2px 10px; padding: 8px 0; border-bottom: 1px solid var(--line); }
    .matrix th, .matrix td { padding: 0; border: 0; white-space: normal; }
    .matrix .topic { padding: 8px; background: var(--panel); }
    .statement { width: 100%; }
    .matrix th small { display: inline; }
    td[data-label]::before { content: attr(data-label) ' '; }
  }
  @media print {
    body { max-width: none; padding: 0; print-color-adjust: exact; zoom: 0.8; }
    nav { display: none; }
    h2, h3, summary, article > header, .topic { break-after: avoid; }
    tr, figure, dl { break-inside: avoid; }
    .matrix thead th { position: static; }
    details:not(.more)::details-content { content-visibility: visible; }
  }
`;
