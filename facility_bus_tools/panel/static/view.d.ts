// What the server's stream holds. view.py builds it from the simulators' widgets.

/** A widget that can be operated has an id. */
type Base = { id?: string; label: string };

export type Widgets = {
  Lamp: Base & { color: string | null; blink: boolean };
  Toggle: Base & { on: boolean };
  Button: Base & { color: string | null };
  Level: Base & { value: number };
  Entry: Base;
  Digits: Base & { cells: string[]; color: string; blink: boolean; alphanumeric: boolean };
  Dots: Base & { frames: string[][]; width: number; height: number };
  Note: Base;
  Alert: Base;
  Opening: Base & { shape: "blind" | "roller" | "door"; percent: number; status: string };
};

export type Widget<T extends keyof Widgets = keyof Widgets> = Widgets[T] & { type: T };
export type Row = { label: string; widgets: Widget[] };
export type Card = { title: string; subtitle: string; wide: boolean; powered: boolean; rows: Row[] };
export type System = {
  title: string;
  address: string;
  plugged: boolean;
  faults: { label: string; widgets: Widget<"Toggle">[] };
  cards: Card[];
};
