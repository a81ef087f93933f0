/** What marks our JSON files. A release reads every version up to its own. */
export const PROBLEM_FORMAT = { format: "chancery-problem", version: 1 } as const;
export const RESULT_FORMAT = { format: "chancery-result", version: 1 } as const;
