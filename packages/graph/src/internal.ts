// For sibling packages only: nothing here is promised to last.
export { NodeHeap } from "./node-heap.js";
