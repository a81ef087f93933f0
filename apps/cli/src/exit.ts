export const EXIT = {
  success: 0,
  noSolution: 1,
  badInput: 2,
  fault: 3,
  /** What a shell reports for a process that Ctrl-C ended. */
  interrupted: 130,
} as const;
