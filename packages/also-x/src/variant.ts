export type Loss = "hinge" | "sharp";

/** Which member of the family to run: the lower level's loss, and what follows when its point fails the test. */
export interface Variant {
  readonly loss: Loss;
  readonly repair?: "alternating" | "dc" | "scaling";
  /** A repair ends when a round lowers its loss by less than this share. */
  readonly repairTolerance?: number;
}
