export { fileSource, readProblem, readResult, readScenarios } from "./node/read.js";
export { writeFileAtomic } from "./node/write.js";
