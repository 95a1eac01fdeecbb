// What passes between the server, the extension and a panel's page.

/** The ids of the languages that the server reads. */
export const LANGUAGES = ["lambdaq", "funq", "signe"];
export const SCHEMES = ["file", "untitled"];

export const ACTIONS = {
  run: "Run",
  state: "State",
  circuit: "Circuit",
  qasm: "QASM",
  matrix: "Matrix",
} as const;

export type Action = keyof typeof ACTIONS;
/** The actions that have a panel. OpenQASM opens as a document. */
export type View = Exclude<Action, "qasm">;

/** A command's one argument. */
export interface Target {
  uri: string;
  entry: string;
  shots?: number | undefined;
}

/** As a code action names it. */
export interface Hole {
  uri: string;
  version: number;
  offset: number;
}

export type Complex = [re: number, im: number];

export interface Branch {
  probability: number;
  amplitudes: Record<string, Complex>;
  value: string;
}

export interface Results {
  run: {
    type: string;
    shots: number;
    counts: Record<string, number>;
    probabilities?: Record<string, number>;
  };
  state: { branches: Branch[] };
  circuit: { svg: string };
  qasm: { text: string };
  matrix: { matrix: Complex[][] };
  test: { passed: boolean; line: number; text: string };
  fillToPassTests: { term: string; text: string };
}

export interface ListedTest {
  uri: string;
  name: string;
  range: Record<"start" | "end", { line: number; character: number }>;
}

export interface Failure {
  error: string;
  text: string;
}

export type Answer<A extends keyof Results> = Results[A] | Failure;

export type ToPage =
  | { kind: "started"; entry: string; shots: number }
  | { kind: "progress"; percentage: number }
  | { kind: "answered"; answer: Answer<View> }
  | { kind: "cancelled" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "again"; entry: string; shots?: number | undefined }
  | { kind: "cancel" }
  | { kind: "save" };
