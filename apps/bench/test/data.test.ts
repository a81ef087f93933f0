import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkProblem } from "@chancery/core";
import { objectiveAt, plainRow } from "@chancery/test-kit";
import { expect, it, onTestFinished } from "vitest";
import * as read from "../src/data/index.js";

function folderWith(file, text) {
  const root = mkdtempSync(join(tmpdir(), "chancery-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), file.endsWith(".gz") ? gzipSync(text) : text);
  return new read.DataFolder(root);
}

function row(problem, position, scenario) {
  checkProblem(problem);
  const { coefficients, lower, upper } = plainRow(problem, position, scenario);
  return [lower, ...coefficients, upper];
}

it("reads both packing layouts, and the law behind a file", () => {
  const data = folderWith("cc-packing-song/a-multi.txt.gz", "[5,6]\n[10,20]\n[[1,2,3,4],[0,4,0,8]]\n");
  expect(row(read.readPacking(data, "a-multi", 0.1), 1, 0)).toEqual([-Infinity, 3, 4, 20]);
  const { weights, absence } = read.readPackingBase(data, "a-multi");
  expect([...weights[0], ...weights[1], ...absence]).toEqual([1, 3, 3, 6, 0.5, 0]);
  const single = folderWith("cc-packing-song/a.txt", "[5,6]\n[[1,2],[3,4]]\n[9,9]\n");
  expect(row(read.readPacking(single, "a", 0.1), 0, 1)).toEqual([-Infinity, 3, 4, 9]);
});

it("reads knapsacks and their bases", () => {
  const data = folderWith("cc-mknap/a.csv", "2,1,2,99\n5,6\n1,2\n3,4\n7\n");
  expect(row(read.readKnapsack(data, "a", 0.1), 0, 1)).toEqual([-Infinity, 3, 4, 7]);
  const base = read.readKnapsackBase(folderWith("cc-mknap/base/a.txt", "2 1 99\n5 6\n1 2\n7\n"), "a");
  expect([...base.profits, ...base.weights[0], ...base.capacities]).toEqual([5, 6, 1, 2, 7]);
});

it("reads weighted transportation", () => {
  const text = "t\n0.1\n2\n2\n2\n[2.5e-01, 7.5e-01]\n[30, 40]\n[[1, 2],\n[3, 4]]\n[[5, 6],\n[7, -8]]\n";
  const problem = read.readTransport(folderWith("cc-transport-luedtke/ga.gz", text), "ga", 0.1);
  expect(row(problem, 1, 0)).toEqual([-Infinity, 0, 0, 1, 1, 40]);
  expect(row(problem, 3, 1)).toEqual([-8, 0, 1, 0, 1, Infinity]);
  expect([...problem.uncertainty.scenarios.weights]).toEqual([0.25, 0.75]);
});

it("reads portfolios", () => {
  const data = folderWith("var-portfolio-sp500/a.txt", "2 1 0.05 0 0.25\n2 1\n1 3\n0.5 0.75\n");
  const problem = read.readMeanVariance(data, "a", 0.1);
  expect([objectiveAt(problem, [1, 1]), ...row(problem, 1, 0)]).toEqual([7e4, 0.25, 0.5, 0.75, Infinity]);
  const prices = folderWith("stock-prices/stock_prices.csv", "date,A,B\n1,,1\n2,4,2\n3,2,3\n4,4,3\n");
  expect(row(read.readStocks(prices, 2, 0.5), 1, 0)).toEqual([-0.5, -0.5, 0.5, Infinity]);
  expect(() => read.readStocks(prices, 3, 0.5)).toThrow(/last 2 days/);
});

it("tells an absent file from a damaged one", () => {
  const reading = (text, name) => () => read.readKnapsack(folderWith("cc-mknap/a.csv", text), name, 0.1);
  expect(reading("", "b")).toThrow(read.MissingData);
  expect(reading("2,1,1\n5,6\n1,2\n", "a")).toThrow(/a.csv: 1 numbers are needed/);
  expect(reading("2,1,1\n5,6\n1,2\n3,4\n", "a")).toThrow(/left over/);
  expect(reading("2,1,1\n5,six\n", "a")).toThrow(/"six" is not a number/);
});
