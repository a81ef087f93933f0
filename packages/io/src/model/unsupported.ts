const WITH_BINARIES = "Model them with binary variables and linear rows";
const ONLY_OBJECTIVE = "Only the objective may be quadratic";

/** What LP and MPS files can state and a linear problem cannot hold, with what to do instead. */
export const UNSUPPORTED = {
  sos: ["SOS constraints", WITH_BINARIES],
  semicontinuous: ["semi-continuous variables", WITH_BINARIES],
  semiinteger: ["semi-integer variables", WITH_BINARIES],
  indicators: ["indicator constraints", WITH_BINARIES],
  functions: ["general constraints", WITH_BINARIES],
  piecewise: ["piecewise-linear functions", WITH_BINARIES],
  quadratic: ["quadratic rows", ONLY_OBJECTIVE],
  cones: ["conic constraints", ONLY_OBJECTIVE],
  objectives: ["several objectives", "Keep one, or weigh them into one"],
  scenarios: ["scenario sections", "Give the scenarios as a table"],
} as const;

export type Unsupported = keyof typeof UNSUPPORTED;
