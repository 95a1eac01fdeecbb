// What passes between the server, the extension and a panel's page.

/** The ids of the languages that the server reads. */
export const LANGUAGES = ["lambdaq", "funq", "signe"];
export const SCHEMES = ["file", "untitled"];

export const ACTIONS = {
  run: "Run",
  state: "State",
  circuit: "Circuit",
  qasm: "QASM",
  qir: "QIR",
  matrix: "Matrix",
  cost: "Cost",
} as const;

export type Action = keyof typeof ACTIONS;
/** The actions that open a document. */
export type Export = "qasm" | "qir";
/** The actions that have a panel. */
export type View = Exclude<Action, Export>;

/** A command's one argument. */
export interface Target {
  uri: string;
  entry: string;
  shots?: number;
  noise?: number;
  /** The labels of the boxes that are open in a drawing. */
  boxes?: string[] | undefined;
}

/** How Run samples. */
export interface Sampling {
  shots: number;
  noise: number;
}

/** As a code action names it. */
export interface Hole {
  uri: string;
  version: number;
  offset: number;
}

/** Where the cursor is, and by which entry and call to get there. */
export interface Place {
  uri: string;
  position: Position;
  entry: string | undefined;
  call: number | undefined;
}

interface Position {
  line: number;
  character: number;
}

type Range = Record<"start" | "end", Position>;

export interface Variable {
  name: string;
  type: string;
}

export interface Goal {
  definition: string;
  place: { range: Range; label: string };
  wanted: { text: string; type: string } | null;
  known: string[];
  linear: Variable[];
  classical: Variable[];
  entries: string[];
  entry: string | null;
  call: number;
  calls: number;
  more: boolean;
  state: GoalState | null;
  note: string;
}

export interface GoalState {
  probability: number;
  outcomes: string;
  trace: string[];
  qubits: string[];
  amplitudes: GoalAmplitude[];
  omitted: number;
  groups: string[][];
  bloch: BlochVector[];
  values: { name: string; value: string }[];
}

export interface GoalAmplitude {
  ket: string;
  probability: number;
  phase: number;
  text: string;
}

export interface BlochVector {
  qubit: string;
  x: number;
  y: number;
  z: number;
}

export type Complex = [re: number, im: number];

export interface Branch {
  probability: number;
  amplitudes: Record<string, Complex>;
  value: string;
}

export interface GateCounts {
  toffoli: number;
  t: number;
  rotations: number;
  measurements: number;
}

export interface Tally {
  type: string;
  shots: number;
  counts: Record<string, number>;
  probabilities?: Record<string, number>;
}

export interface Results {
  run: Tally | (Tally & { noise: number; clean: Tally });
  state: { branches: Branch[] };
  circuit: { svg: string; sources: ({ uri: string; range: Range } | null)[] };
  cost: GateCounts & {
    qubits: number;
    registerWidth: number | null;
    definitions: (GateCounts & { name: string; calls: number })[];
  };
  qasm: { text: string };
  qir: { text: string };
  matrix: { matrix: Complex[][] };
  test: { passed: boolean; line: number; text: string };
  fillToPassTests: { term: string; text: string };
  convert: { text: string; error?: never };
  goal: Goal | null;
}

/** A file of OpenQASM, which the server does not follow. */
export interface Circuit {
  uri: string;
  text: string;
}

export interface ListedTest {
  uri: string;
  name: string;
  range: Range;
}

export interface Failure {
  error: string;
  text: string;
}

export type Answer<A extends keyof Results> = Results[A] | Failure;

export type ToPage =
  | { kind: "started"; entry: string; sampling: Sampling }
  | { kind: "outdated" }
  | { kind: "refreshing"; sampling: Sampling }
  | { kind: "progress"; percentage: number }
  | { kind: "answered"; answer: Answer<View>; boxes: string[] }
  | { kind: "obstructed"; failure: Failure }
  | { kind: "cancelled" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "again"; entry: string; sampling: Sampling | undefined }
  | { kind: "cancel" }
  | { kind: "open"; boxes: string[] }
  | { kind: "reveal"; source: number }
  | { kind: "save" };

export type ToGoalPage = { kind: "outdated" } | { kind: "answered"; answer: Answer<"goal"> };

export type FromGoalPage =
  { kind: "ready" } | { kind: "page"; step: number } | { kind: "chooseEntry" };
