// The monitor's look.

import { css } from "../../shared/styles.js";

export const STYLES = css`
  .page { display: grid; gap: 12px; max-width: 1600px; margin: 0 auto; padding: 16px; }
  .page > * { min-width: 0; }

  .lines { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(164px, 1fr)); }
  .line {
    --state: var(--error-color);
    display: flex; flex-direction: column; align-items: stretch; justify-content: start; gap: 6px;
    padding: 12px; border: 1px solid var(--divider-color);
    border-radius: var(--ha-card-border-radius, 12px); background: var(--card-background-color);
    color: inherit; font-weight: 400; text-align: start; overflow-wrap: anywhere;
  }
  .line.up { --state: var(--success-color); }
  .line.partly { --state: var(--warning-color); }
  .line.starting, .line.disabled { --state: var(--disabled-text-color); }
  .line[aria-pressed="true"] {
    border-color: var(--primary-color); box-shadow: 0 0 0 1px var(--primary-color);
  }
  .title { font-size: 16px; font-weight: 500; }
  .state { display: flex; align-items: baseline; gap: 8px; }
  .state::before {
    content: ""; flex: none; width: 10px; height: 10px; border-radius: 50%;
    background: var(--state);
  }
  .cause, .counts { font-size: 12px; }
  .counts { display: grid; margin-top: auto; font-variant-numeric: tabular-nums; }
  .counts > span { display: flex; justify-content: space-between; gap: 8px; }
  .counts .bad { color: var(--error-color); font-weight: 500; }

  .tools {
    position: sticky; top: 0; z-index: 1; margin: -8px 0; padding: 8px 0;
    background: var(--primary-background-color);
  }
  .tools label { display: flex; align-items: center; gap: 6px; min-height: 44px; padding: 0 4px; }
  .filters { margin-inline-start: auto; }

  .rows { overflow: hidden; }
  .rows > p { margin: 0; padding: 24px 16px; text-align: center; }
  details { border-inline-start: 4px solid transparent; }
  details + * { border-top: 1px solid var(--divider-color); }
  summary {
    display: grid; grid-template-columns: 20px 96px minmax(0, 130px) minmax(0, 1fr);
    align-items: center; gap: 0 12px; min-height: 44px; padding: 4px 12px; cursor: pointer;
    outline-offset: -2px !important; --mdc-icon-size: 20px;
  }
  summary::-webkit-details-marker { display: none; }
  summary ha-icon, .routine { color: var(--secondary-text-color); }
  time { font-variant-numeric: tabular-nums; }
  .source { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .words { overflow-wrap: anywhere; }
  .times { margin-inline-start: 8px; color: var(--error-color); white-space: nowrap; }
  details:not(.fault) .times { color: var(--secondary-text-color); }
  .fault {
    border-inline-start-color: var(--error-color);
    background: color-mix(in srgb, var(--error-color) 10%, transparent);
  }
  .fault ha-icon { color: var(--error-color); }
  .fault .words { font-weight: 500; }
  dl {
    display: grid; grid-template-columns: auto minmax(0, 1fr); align-items: baseline;
    gap: 2px 12px; margin: 0; padding: 0 12px 10px 44px;
  }
  dl:empty { display: none; }
  dd { margin: 0; font-family: var(--ha-font-family-code, monospace); font-size: 13px; }

  @media (max-width: 720px) {
    .page { padding: 12px 8px; }
    .lines {
      grid-auto-flow: column; grid-template-columns: none; grid-auto-columns: 200px;
      overflow-x: auto; padding: 1px;
    }
    /* Only two fit, so those with a fault come first. */
    .line:is(.silent, .down, .failed, .partly) { order: -1; }
    .lines:has(> :only-child) { grid-auto-columns: 1fr; }
    .tools { position: static; }
    .filters { gap: 0 8px; margin: 0; }
    summary { grid-template-columns: 20px auto minmax(0, 1fr); padding: 6px 8px; }
    summary ha-icon { grid-row: span 2; }
    time, .source { font-size: 12px; }
    .words { grid-column: 2 / -1; }
    dl { padding-inline-start: 40px; }
  }
`;
