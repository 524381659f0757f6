// The steps of an options flow, as Home Assistant sends them.

export interface FormField {
  name: string;
  required?: boolean;
  default?: unknown;
  description?: { suggested_value?: unknown };
  selector: {
    boolean?: object;
    file?: { accept: string };
    select?: { options: { value: string; label: string }[]; multiple?: boolean; mode?: string };
  };
}

export interface Step {
  type: "menu" | "form" | "abort" | "create_entry";
  flow_id: string;
  step_id?: string;
  reason?: string;
  data_schema?: FormField[];
  errors?: Record<string, string> | null;
  description_placeholders?: Record<string, string> | null;
}
