// What `web/monitor` sends.

export interface Phrase {
  key: string;
  values: Record<string, Value>;
}

export type Value = string | number | Phrase | Phrase[];

/** By key: the text in English, German and Chinese. */
export type PhraseTable = Record<string, [string, string, string]>;

export type Outcome =
  | "confirmed"
  | "answered"
  | "sent"
  | "reported"
  | "connected"
  | "unanswered"
  | "late"
  | "unreadable"
  | "refused"
  | "echoed"
  | "unasked"
  | "trouble";

export interface Row {
  number: number;
  entry_id: string;
  time: number;
  outcome: Outcome;
  phrases: Phrase[];
  sent: string;
  received: string;
  ms: number | null;
  is_routine: boolean;
  /** Set in the browser: how often a fault has come in a row, if more than once. */
  times?: number;
}

export interface Line {
  entry_id: string;
  title: string;
  system: string;
  connection: string;
  baudrate: number | null;
  state: "up" | "silent" | "down" | "failed" | "starting" | "disabled";
  cause: Phrase | null;
  silent_units: string[];
  requests: number;
  timeouts: number;
  bad_frames: number;
  reconnects: number;
  round_trip_ms: number | null;
}

export interface Batch {
  feed: number;
  lines: Line[];
  rows: Row[];
  lost: number;
}
