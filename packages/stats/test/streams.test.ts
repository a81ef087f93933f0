import { InputError } from "@chancery/core";
import { MersenneTwister, PortableStream, randomStream } from "@chancery/stats/internal";
import { describe, expect, it } from "vitest";

const draws = (count, draw) => Array.from({ length: count }, draw);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe("randomStream", () => {
  it("depends on the seed and the keys alone", () => {
    const used = randomStream(5);
    draws(9, () => used.normal());
    expect(used.split("a").split(2).uniform()).toBe(randomStream(5).split("a").split(2).uniform());
    const root = randomStream(5);
    const others = [randomStream(-5), randomStream(5 + 2 ** 32), root.split(1).split(23), root.split(12).split(3)];
    expect(new Set([root, root.split(""), ...others].map((stream) => stream.uniform())).size).toBe(6);
  });

  it("gives neighbouring seeds and keys unrelated values", () => {
    for (const open of [(key) => randomStream(key), (key) => randomStream(1).split(key)]) {
      const firsts = draws(20000, (_, key) => open(key).uniform() - 0.5);
      expect(Math.abs(mean(firsts))).toBeLessThan(0.008);
      expect(Math.abs(12 * mean(firsts.slice(1).map((value, at) => value * firsts[at])))).toBeLessThan(0.03);
    }
  });

  it("draws normals with the right moments", () => {
    const random = randomStream(2);
    const values = draws(100000, () => random.normal());
    expect(Math.abs(mean(values))).toBeLessThan(0.012);
    expect(mean(values.map((value) => value ** 2))).toBeCloseTo(1, 1.5);
    expect(mean(values.map((value) => value ** 4))).toBeCloseTo(3, 0.6);
  });

  it("draws whole numbers and orders without bias", () => {
    const random = randomStream(3);
    expect(mean(draws(20000, () => Number(random.integer(1, 3 * 2 ** 30) <= 2 ** 30)))).toBeCloseTo(1 / 3, 1.5);
    const counts = {};
    for (let round = 0; round < 24000; round++) {
      const items = ["a", "b", "c"];
      random.shuffle(items);
      counts[items.join("")] = (counts[items.join("")] ?? 0) + 1;
    }
    expect(Object.values(counts).map((count) => Math.abs(count - 4000) < 230)).toEqual(Array(6).fill(true));
  });

  it("refuses bad seeds and ranges", () => {
    expect(() => randomStream(0.5)).toThrow(InputError);
    expect(() => randomStream(1).integer(3, 2)).toThrow(InputError);
    expect(() => new MersenneTwister(-1)).toThrow(InputError);
    expect(() => new PortableStream(0)).toThrow(InputError);
  });
});

describe("the streams of published instances", () => {
  it("has the check values that the C++ standard gives for both", () => {
    const [twister, portable] = [new MersenneTwister(5489), new PortableStream(1)];
    expect(draws(10000, () => twister.word()).at(-1)).toBe(4123659995);
    expect(draws(10000, () => portable.next()).at(-1)).toBe(399268537);
  });

  it("follows NumPy's RandomState(7)", () => {
    const random = new MersenneTwister(7);
    expect([random.uniform(), random.uniform(-3, 5)]).toEqual([0.07630828937395717, 3.239350337920917]);
    expect([random.integer(-10, -2), random.integer(4, 4), random.integer(0, 2 ** 32 - 1)]).toEqual([
      -7, 4, 4201435347,
    ]);
    for (const value of [0.09316606097975175, 3.200914709117712, -0.1569886595634109]) {
      expect(random.normal()).toBeCloseTo(value, 14);
    }
  });
});
