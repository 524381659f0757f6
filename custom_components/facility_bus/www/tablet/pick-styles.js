// The pick card's look. Its lines grow with the width of their order.

import { css } from "../shared/styles.js";

export const PICK_STYLES = css`
  h3 { font-size: 20px; font-weight: 500; line-height: 1.2; }
  li { display: flex; align-items: center; gap: 12px; padding: 8px 0; }
  li + li { border-top: 1px solid var(--divider-color); }

  .entry { flex-wrap: nowrap; }
  .entry textarea {
    padding: 12px 16px; border-radius: 24px; font-size: 16px; line-height: 22px;
    resize: none; white-space: pre; overflow: hidden;
  }
  .found { padding: 0 8px; }
  .found li { flex-wrap: wrap; gap: 8px; }
  .found .grow { flex-basis: 280px; }
  .found button { padding: 0 12px; }
  .found .item, .draft .item { font-size: 18px; }

  .draft {
    display: grid; gap: 12px; padding: 12px; border-radius: 12px;
    border: 2px solid var(--primary-color);
  }
  fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
  .draft ul { max-height: 50vh; overflow-y: auto; }
  .draft li { align-items: flex-start; padding: 8px; }
  .draft li .grow { align-self: center; }
  .amount { width: 72px; font-size: 18px; text-align: end; }
  .amount:disabled { visibility: hidden; }
  .refused { background: color-mix(in srgb, var(--error-color) 12%, transparent); }
  .refusals { color: var(--error-color); }
  .nearest button { max-width: 100%; margin-top: 4px; background: var(--card-background-color); }
  .settings { margin-top: 8px; align-items: flex-end; }
  .settings label { display: grid; flex: 1 1 130px; gap: 4px; }
  .settings .choice { display: flex; flex-basis: 100%; align-items: center; min-height: 44px; }
  .buttons { justify-content: flex-end; }
  .buttons .danger { margin-inline-end: auto; }

  .idle { display: grid; justify-items: center; gap: 8px; padding: 32px; font-size: 24px; }
  .idle ha-icon { --mdc-icon-size: 56px; }
  .orders {
    display: grid; gap: 12px; align-items: start;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 520px), 1fr));
  }
  .orders:empty { display: none; }
  .order {
    --lamp: var(--disabled-color);
    container-type: inline-size; overflow: hidden; border-radius: 12px;
    border: 1px solid var(--divider-color); border-inline-start: 10px solid var(--lamp);
  }
  .order header { justify-content: flex-end; min-height: 60px; padding: 8px 8px 8px 16px; }
  .order header .grow { flex-basis: 120px; }
  .order ul { padding: 0 12px; }
  .open header { background: color-mix(in srgb, var(--lamp) 14%, transparent); }
  .open h3, .open .count { font-size: clamp(22px, 5.5cqi, 34px); }
  .count { padding: 0 8px; font-size: 20px; font-variant-numeric: tabular-nums; }
  progress {
    display: block; width: 100%; height: 8px; border: 0; appearance: none;
    background: var(--divider-color);
  }
  progress::-webkit-progress-bar { background: none; }
  progress::-webkit-progress-value { background: var(--lamp); }
  progress::-moz-progress-bar { background: var(--lamp); }

  .order li { font-size: 20px; line-height: 1.2; }
  .open li { font-size: clamp(22px, 6.5cqi, 48px); }
  .quantity { min-width: 3ch; font-size: 1.3em; font-weight: 700; text-align: end; }
  .order .item { font-weight: 500; }
  .place, .remark { font-size: max(14px, 0.55em); line-height: 1.4; }
  .remark {
    width: fit-content; padding: 0 8px; border-radius: 6px;
    background: color-mix(in srgb, var(--warning-color) 24%, transparent);
  }
  .done, .held li { color: var(--secondary-text-color); }
  .done .item { font-weight: 400; text-decoration: line-through 2px; }
  button.tick {
    --mdc-icon-size: 28px;
    width: 56px; height: 56px; padding: 0; border: 2px solid var(--secondary-text-color);
    border-radius: 50%; background: none; color: var(--divider-color);
  }
  .done button.tick {
    border-color: transparent; background: var(--success-color); color: var(--text-primary-color);
  }
  .tick ha-icon { display: flex; }
  .fold { margin: 8px 12px; }
`;
