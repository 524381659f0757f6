// The look that the two tabs and their forms share.

import { css } from "../../shared/styles.js";

export const FORM_STYLES = css`
  h2 { margin: 0; font-size: 18px; font-weight: 500; overflow-wrap: anywhere; }
  form, .notices { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; }
  .notices { flex: none; gap: 4px; max-height: 25%; overflow: auto; }
  label { display: grid; gap: 4px; }
  label.tick { display: flex; align-items: center; gap: 8px; min-height: 44px; }
  label.tick input { flex: none; margin: 0; }
  /* Below 16 px, a phone zooms in on a field. */
  label input, label select { font-size: 16px; }
  small { display: block; margin-top: 4px; color: var(--secondary-text-color); font-size: 12px; }
  .buttons { justify-content: end; }
  .empty { margin: 0; padding: 24px 16px; color: var(--secondary-text-color); text-align: center; }
`;
