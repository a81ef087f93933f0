import { numbered, type RowPlan } from "./assemble.js";
import { size } from "./parameters.js";

export const NETWORK_SIZE = {
  suppliers: size(40, "the number of suppliers", { most: 1000 }),
  customers: size(100, "the number of customers", { most: 2000 }),
};

/** A variable per supplier and customer, a row per supplier's capacity, and a row per customer's random demand. */
export function shippingNetwork(
  capacities: ArrayLike<number>,
  customers: number,
  delivered: RowPlan["coefficients"],
): { names: string[]; rows: RowPlan[] } {
  const suppliers = capacities.length;
  const supplies = numbered("supply", suppliers).map(
    (name, supplier): RowPlan => ({
      name,
      columns: Int32Array.from({ length: customers }, (_, customer) => supplier * customers + customer),
      coefficients: 1,
      relation: "<=",
      rhs: capacities[supplier],
    }),
  );
  const demands = numbered("demand", customers).map(
    (name, customer): RowPlan => ({
      name,
      columns: Int32Array.from({ length: suppliers }, (_, supplier) => supplier * customers + customer),
      coefficients: delivered,
      relation: ">=",
      rhs: "random",
    }),
  );
  return {
    names: numbered("ship", suppliers).flatMap((stem) => numbered(stem, customers)),
    rows: [...supplies, ...demands],
  };
}
