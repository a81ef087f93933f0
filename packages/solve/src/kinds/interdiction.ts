/** What the methods of several interdiction models have in common. */

export const EXACT = "the optimum, or at a limit the best plan and a bound";

export const DRIVER = {
  type: "choice",
  choices: ["tree", "mip"],
  description: "Add cuts in one tree, or between solves of the backend's MIP solver.",
} as const;
