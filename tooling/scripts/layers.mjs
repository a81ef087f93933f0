// The layer table. A package imports from the layers below its own, and within its layer only what is listed beside it.
export const LAYERS = {
  ground: { core: [] },
  base: { lp: [], convex: [], graph: [], stats: [], io: ["stats"] },
  engines: { "branch-and-cut": [], "scenario-lp": [], "backend-highs": [], "backend-glpk": [] },
  methods: {
    cvar: [],
    "also-x": ["cvar"],
    heuristics: [],
    exact: [],
    partition: ["exact"],
    "p-efficient": [],
    lagrangian: ["exact"],
    smoothing: ["cvar", "exact"],
  },
  models: { covering: [], interdiction: [], routing: [], "lot-sizing": [], "power-flow": [], generators: [] },
  front: { solve: [], cluster: ["solve"], report: [] },
  apps: { "apps/cli": [], "apps/bench": [], "apps/playground": [] },
};

/** Each solver, and the one package that may import it. */
export const SOLVERS = { highs: "backend-highs", "glpk.js": "backend-glpk" };

/** These layers may load a backend. Below them the backend is an argument. */
export const LAYERS_WITH_BACKENDS = ["front", "apps"];

/** Under the GPL, so no published package may depend on it except as an optional peer. */
export const OPTIONAL_BACKEND = "@chancery/backend-glpk";
