// The look that the panel and the cards share. Every colour is the theme's.

/**
 * Makes a style sheet of a template literal.
 * @param {TemplateStringsArray} rules
 */
export function css(rules) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(rules.join(""));
  return sheet;
}

export const SHARED_STYLES = css`
  :host { display: block; color: var(--primary-text-color); }
  * { box-sizing: border-box; }
  [hidden] { display: none !important; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }

  /* 44 px is what a finger needs. */
  button, .button, input, select, textarea { min-height: 44px; font: inherit; }
  button, .button, ::file-selector-button {
    display: inline-flex; align-items: center; justify-content: center; gap: 8px;
    min-width: 44px; padding: 0 16px; border: 0; border-radius: 22px;
    background: color-mix(in srgb, var(--primary-color) 12%, transparent);
    color: var(--primary-color); font-weight: 500; text-decoration: none; cursor: pointer;
  }
  button.primary { background: var(--primary-color); color: var(--text-primary-color); }
  button.danger {
    background: color-mix(in srgb, var(--error-color) 12%, transparent);
    color: var(--error-color);
  }
  button.icon { padding: 0; background: none; color: var(--secondary-text-color); }
  button:disabled { opacity: 0.4; cursor: default; }
  input, select, textarea {
    min-width: 0; padding: 8px 12px; border: 1px solid var(--divider-color); border-radius: 8px;
    background: var(--card-background-color); color: inherit;
  }
  ::file-selector-button { height: 36px; margin-inline-end: 12px; font-family: inherit; }
  input[type="checkbox"] { min-height: 0; width: 20px; height: 20px; accent-color: var(--primary-color); }

  dialog {
    width: min(480px, calc(100vw - 32px)); padding: 24px; border: 0; border-radius: 24px;
    background: var(--card-background-color); color: inherit;
  }
  dialog::backdrop { background: rgb(0 0 0 / 50%); }

  .card {
    border: 1px solid var(--divider-color); border-radius: var(--ha-card-border-radius, 12px);
    background: var(--card-background-color);
  }
  .row { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
  .secondary { color: var(--secondary-text-color); }
  .notice, .error { margin: 0; padding: 12px; border-radius: 8px; overflow-wrap: anywhere; }
  .notice { background: color-mix(in srgb, var(--warning-color) 16%, transparent); }
  .error { background: color-mix(in srgb, var(--error-color) 16%, transparent); white-space: pre-line; }
`;
