// What web/points sends.

/** A unit or a point, as `Row` in web/points/listing.py describes it. */
export interface Row {
  point: string;
  unit: string | null;
  name: string;
  default_name: string;
  area_id: string | null;
  kind: string;
  needs_name: boolean;
  can_identify: boolean;
  entity_id: string | null;
  is_disabled: boolean;
  driver: string | null;

  // The browser adds these.
  key: string;
  entry: Entry;
  /** A point's unit. */
  parent?: Row;
}

export interface Entry {
  id: string;
  title: string;
  state: string;
  reason: string | null;
  rows: Row[];
}

export interface Listing {
  is_all: boolean;
  columns: string[];
  entries: Record<string, (Omit<Entry, "id" | "rows"> & { rows: unknown[][] }) | null>;
}

export interface Field {
  key: string;
  type: "choice" | "flag" | "partner" | "seconds";
  value: string;
  choices?: string[];
}

export interface Note {
  key: string;
  placeholders: Record<string, string>;
}
