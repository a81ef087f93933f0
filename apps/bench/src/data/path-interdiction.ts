import { type Arc, buildNetwork } from "@chancery/interdiction";
import type { PathProblem } from "@chancery/interdiction/path";
import type { ReliabilityProblem } from "@chancery/interdiction/reliability";
import { type DataFolder, NumberReader } from "./folder.js";

/** A network of Pan and Morton (2008). A sensor multiplies the chance of passing by `factor`, or does what the file says. */
export function readPanMorton(
  data: DataFolder,
  network: number,
  factor: number | "file",
  budget: number,
): ReliabilityProblem {
  const lines = (name: string, width: number): Float64Array[] => {
    const file = `snip-pan-morton/${name}.txt`;
    const reader = new NumberReader(data.text(file), file);
    return Array.from({ length: Math.ceil(reader.remaining / width) }, () => reader.take(width));
  };
  const arcs: Arc[] = [
    ...lines(`intd_arc${network}`, 4).map(([from, to, pass, own]) => ({
      from,
      to,
      pass,
      passInterdicted: factor === "file" ? own : factor * pass,
    })),
    ...lines(`arcgain${network}`, 3).map(([from, to, pass]) => ({ from, to, pass })),
  ];
  const trips = lines("Scenarios", 3).map(([from, to, probability]) => ({
    origin: `${from}`,
    destination: `${to}`,
    probability,
  }));
  return { kind: "reliability-interdiction", network: buildNetwork(arcs), trips, budget };
}

interface PathCase
  extends Record<"source" | "sink" | "threshold", number>,
    Record<"arcs" | "length" | "delay", number[][]> {
  readonly interdictionCost: number[];
}

export function readPathCase(data: DataFolder, name: string, risk: number): PathProblem {
  const { arcs, interdictionCost, source, sink, threshold, length, delay }: PathCase = JSON.parse(
    data.text(`raspi-cases/${name}.json`),
  );
  return {
    kind: "path-interdiction",
    network: buildNetwork(arcs.map(([from, to], arc) => ({ from, to, interdictionCost: interdictionCost[arc] }))),
    scenarios: {
      count: length.length,
      length: Float64Array.from(length.flat()),
      delay: Float64Array.from(delay.flat()),
    },
    ...{ source: `${source}`, sink: `${sink}`, threshold, risk },
  };
}
