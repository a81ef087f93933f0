const SPELLINGS = {
  min: ["minimize", "minimise", "minimum", "min"],
  max: ["maximize", "maximise", "maximum", "max"],
  rows: ["subject to", "such that", "s.t.", "s.t", "st.", "st"],
  lazy: ["lazy constraints"],
  cuts: ["user cuts"],
  bounds: ["bounds", "bound"],
  general: ["generals", "general", "gen", "integers", "integer", "int"],
  binary: ["binaries", "binary", "bin"],
  semi: ["semi-continuous", "semicontinuous", "semi-integer", "semis", "semi"],
  sos: ["sos", "sos1", "sos2"],
  functions: ["general constraints", "general constraint", "gencons", "g.c."],
  piecewise: ["pwlobj", "pwl"],
  end: ["end"],
} as const;

export type Section = keyof typeof SPELLINGS;

/** By keyword in lower case. */
export const SECTIONS: ReadonlyMap<string, Section> = new Map(
  (Object.keys(SPELLINGS) as Section[]).flatMap((section) =>
    SPELLINGS[section].map((word) => [word, section] as const),
  ),
);
