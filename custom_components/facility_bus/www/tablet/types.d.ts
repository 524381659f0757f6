// The cards' settings, and what the commands in web/tablet send.

import type { Failure, Hass } from "../shared/types.js";

export interface DashboardConfig {
  type: string;
  areas?: string[] | string;
}

export interface CardConfig {
  title?: string;
  entity?: string;
  priority?: number;
  entities?: string[] | string;
  ignore_scanner?: boolean;
}

export interface CardBody extends HTMLElement {
  hass: Hass;
}

/** A card, a section or a view, as Home Assistant takes it. */
export type Layout = Record<string, unknown>;

export interface Point {
  entity_id: string;
  /** Null until somebody has named it. */
  name: string | null;
  area_id: string | null;
  device_id: string | null;
  device_class: string | null;
  translation_key: string | null;
  can_control: boolean;
}

export interface SignMessage {
  key: string;
  text: string;
  priority: number;
  is_shown: boolean;
  seconds_left: number | null;
  is_counting: boolean;
}

export interface Sign {
  messages: SignMessage[];
  preview: string | null;
  can_control: boolean;
}

export interface Place {
  area: string | null;
  floor: string | null;
}

export interface Pick extends Place {
  uid: string;
  order_id: string | null;
  entity_id: string;
  item: string;
  alias: string | null;
  address: number;
  quantity: number;
  picked: number;
  result: string | null;
  problem: "no_bin" | "tag_down" | "unfit" | null;
  completed: string | null;
  rank: number;
}

export interface Order {
  id: string;
  name: string;
  status: "held" | "open" | "finished" | "cancelled";
  color: string | null;
  barcode: string | null;
  request_id: string | null;
  ended: string | null;
}

export interface Site {
  /** By each list's entity ID, whether the user may change it. */
  lists: Record<string, boolean>;
  colors: string[];
}

/** What has changed. Null stands for what has gone. */
export interface PickUpdate {
  is_first?: true;
  site?: Site;
  picks: Record<string, Pick | null>;
  orders: Record<string, Order | null>;
}

export interface Part extends Place {
  item: string;
  quantity: number;
}

/** A row of an order. Without a quantity, `item` is typed text that may hold one. */
export interface Row {
  item: string;
  quantity?: string;
  reference?: string;
}

export interface Verdict {
  /** `name` is the bin's own, and `item` the one that the row used. */
  part?: Part & { name: string };
  refusal?: Failure;
  is_down?: boolean;
  nearest?: Part[];
}

export interface DraftLine extends Row {
  key: number;
  verdict?: Verdict;
  /** Why it was last refused, if it ever was. */
  cause?: string;
}
