#!/usr/bin/env node
import { runProgram } from "./program.js";

await runProgram(process.argv.slice(2));
// Left to end by itself, Node 20 can wait for ever on a background compilation of the solver.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
process.exit();
