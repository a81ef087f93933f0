// The package ships types, but its `exports` hide them.
declare module "cephes" {
  export const compiled: Promise<void>;
  export function erfc(x: number): number;
  export function igam(shape: number, x: number): number;
  export function igamc(shape: number, x: number): number;
  export function incbet(alpha: number, beta: number, x: number): number;
  export function lbeta(alpha: number, beta: number): number;
  export function lgam(x: number): number;
  export function ndtri(probability: number): number;
}
