// The parts of Home Assistant's front end that we use.

export interface Message {
  type: string;
  [field: string]: unknown;
}

export interface Connection {
  connected: boolean;
  subscribeMessage<T>(
    callback: (message: T) => void,
    message: Message,
    options?: { resubscribe?: boolean },
  ): Promise<() => Promise<void>>;
  addEventListener(type: "ready" | "disconnected", listener: () => void): void;
  removeEventListener(type: "ready" | "disconnected", listener: () => void): void;
}

export interface State {
  entity_id: string;
  state: string;
  last_changed: string;
  attributes: Record<string, unknown>;
}

export interface Entity {
  entity_id: string;
  platform: string;
  name?: string;
  device_id?: string;
  area_id?: string;
  translation_key?: string;
  entity_category?: "config" | "diagnostic";
  hidden?: boolean;
}

export interface Device {
  id: string;
  name: string | null;
  name_by_user: string | null;
  area_id: string | null;
  via_device_id: string | null;
}

export interface Area {
  area_id: string;
  name: string;
  icon: string | null;
  floor_id: string | null;
}

export interface Floor {
  floor_id: string;
  name: string;
  icon: string | null;
  level: number | null;
}

export interface Hass {
  connection: Connection;
  connected: boolean;
  language: string;
  user?: { is_admin: boolean };
  config: { state: string };
  states: Record<string, State>;
  entities: Record<string, Entity>;
  devices: Record<string, Device>;
  areas: Record<string, Area>;
  floors: Record<string, Floor>;
  callWS<T>(message: Message): Promise<T>;
  fetchWithAuth(path: string, init?: RequestInit): Promise<Response>;
  formatEntityState(state: State): string;
  localize(key: string, values?: Record<string, string>): string;
  loadBackendTranslation(category: string, integration: string): Promise<Hass["localize"]>;
}

/** What a command or an action fails with. */
export interface Failure {
  code?: string;
  message?: string;
  translation_domain?: string;
  translation_key?: string;
  translation_placeholders?: Record<string, string>;
}
