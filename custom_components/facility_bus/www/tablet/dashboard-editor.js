// Limits the dashboard to some areas.

import { BaseElement } from "../shared/base-element.js";
import { element } from "../shared/dom.js";
import { css } from "../shared/styles.js";
import { textsIn } from "./texts.js";

/** @import { Area, Hass } from "../shared/types.js" */
/** @import { DashboardConfig } from "./types.js" */

const STYLES = css`
  p { margin: 0 0 8px; }
  label { display: flex; align-items: center; gap: 12px; min-height: 44px; cursor: pointer; }
`;

export class DashboardEditor extends BaseElement {
  /** @type {DashboardConfig} */
  #config = { type: "custom:facility-bus" };

  constructor() {
    super(STYLES);
  }

  /** @param {DashboardConfig} config */
  setConfig(config) {
    this.#config = config;
    this.redraw();
  }

  /** @param {Hass} old */
  dependsOnChange(old) {
    return old.areas !== this.hass.areas || old.floors !== this.hass.floors;
  }

  template() {
    const texts = textsIn(this.hass.language);
    const areas = Object.values(this.hass.areas);
    return [
      element("p", { class: "secondary" }, areas.length ? texts.chooseAreas : texts.noAreas),
      areas.map((area) => this.#choice(area)),
    ];
  }

  /** An area that was deleted could never be unticked, so it is dropped. */
  get #chosen() {
    return [this.#config.areas ?? []].flat().filter((id) => this.hass.areas[id]);
  }

  /** @param {Area} area */
  #choice({ area_id: id, name, floor_id: floorId }) {
    return element(
      "label",
      { key: id },
      element("input", {
        type: "checkbox",
        ".checked": this.#chosen.includes(id),
        "@change": () => this.#toggle(id),
      }),
      name,
      element("span", { class: "secondary" }, this.hass.floors[floorId ?? ""]?.name),
    );
  }

  /** @param {string} id */
  #toggle(id) {
    const chosen = this.#chosen;
    const areas = chosen.includes(id) ? chosen.filter((each) => each !== id) : [...chosen, id];
    this.setConfig({ ...this.#config, areas: areas.length ? areas : undefined });
    const detail = { config: this.#config };
    this.dispatchEvent(
      new CustomEvent("config-changed", { detail, bubbles: true, composed: true }),
    );
  }
}

customElements.define("facility-bus-dashboard-editor", DashboardEditor);
