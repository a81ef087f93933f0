/**
 * Special functions from Cephes (Moshier, 1989). The library throws where a result underflows and at the ends of a
 * domain, so those cases are answered here. As with `Math`, an argument outside the domain gives NaN.
 */
import { compiled, erfc, igam, igamc, incbet, lbeta, lgam, ndtri } from "cephes";

await compiled;

/** Below this logarithm a tail counts as 0. */
const LOG_UNDERFLOW = -700;

/** P(Z ≤ z) for a standard normal Z. */
export function normalCdf(z: number): number {
  if (Number.isNaN(z)) return NaN;
  return -(z * z) / 2 < LOG_UNDERFLOW ? Number(z > 0) : erfc(-z * Math.SQRT1_2) / 2;
}

/** The density of the standard normal law. */
export function normalDensity(z: number): number {
  return Math.exp(-(z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** The z with `normalCdf(z)` equal to the probability. */
export function normalQuantile(probability: number): number {
  if (probability > 0 && probability < 1) return ndtri(probability);
  return probability === 0 ? -Infinity : probability === 1 ? Infinity : NaN;
}

/** ln Γ(x) for x > 0. */
export function logGamma(x: number): number {
  return x > 1e300 ? Infinity : x > 0 ? lgam(x) : NaN;
}

export function logBeta(alpha: number, beta: number): number {
  return lbeta(alpha, beta);
}

/** P(X ≤ x) for X gamma with scale 1, or P(X > x) for the upper tail: the regularised incomplete gamma function. */
export function regularizedGamma(x: number, shape: number, tail: "lower" | "upper" = "lower"): number {
  if (!(x >= 0 && shape > 0 && shape < Infinity)) return NaN;
  const negligible = x === Infinity || shape * Math.log(x) - x - logGamma(shape) < LOG_UNDERFLOW;
  if (negligible) return Number(x > shape === (tail === "lower"));
  return tail === "lower" ? igam(shape, x) : igamc(shape, x);
}

/** P(X ≤ x) for X beta: the regularised incomplete beta function. */
export function regularizedBeta(x: number, alpha: number, beta: number): number {
  if (!(x >= 0 && x <= 1 && alpha > 0 && beta > 0 && alpha + beta < Infinity)) return NaN;
  const negligible = alpha * Math.log(x) + beta * Math.log1p(-x) - logBeta(alpha, beta) < LOG_UNDERFLOW;
  const total = alpha + beta;
  if (negligible) return Number(x > alpha / total);
  // Cephes cuts its continued fraction off at 300 terms. That is too few at a pole, where the mirrored law has a power
  // series, and in the middle of a very narrow law, which is normal but for its skewness.
  if (beta < 1 && x > 0.95 && alpha * (1 - x) <= 1) return 1 - incbet(beta, alpha, 1 - x);
  const spread = Math.sqrt((alpha * beta) / (total + 1));
  const z = (x * total - alpha) / spread;
  if (Math.min(alpha, beta) < 3e5 || Math.abs(z) > 1) return incbet(alpha, beta, x);
  const skewness = (2 * (beta - alpha)) / ((total + 2) * spread);
  return normalCdf(z) - (normalDensity(z) * skewness * (z * z - 1)) / 6;
}
