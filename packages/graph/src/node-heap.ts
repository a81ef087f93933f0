/** A binary heap of nodes, least key first. The keys are the caller's, and may only fall while a node is inside. */
export class NodeHeap {
  size = 0;
  private readonly nodes: Int32Array;
  /** −1 for a node that is outside. */
  private readonly place: Int32Array;

  constructor(private readonly keys: Float64Array) {
    this.nodes = new Int32Array(keys.length);
    this.place = new Int32Array(keys.length).fill(-1);
  }

  clear(): void {
    while (this.size > 0) this.place[this.nodes[--this.size]] = -1;
  }

  /** Inserts the node, or moves it up after its key has fallen. */
  push(node: number): void {
    const { nodes, place, keys } = this;
    const key = keys[node];
    let at = place[node] < 0 ? this.size++ : place[node];
    while (at > 0) {
      const parent = nodes[(at - 1) >> 1];
      if (keys[parent] <= key) break;
      nodes[at] = parent;
      place[parent] = at;
      at = (at - 1) >> 1;
    }
    nodes[at] = node;
    place[node] = at;
  }

  pop(): number {
    const { nodes, place, keys } = this;
    const least = nodes[0];
    const size = --this.size;
    const last = nodes[size];
    const key = keys[last];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[nodes[child + 1]] < keys[nodes[child]]) child++;
      if (keys[nodes[child]] >= key) break;
      nodes[at] = nodes[child];
      place[nodes[at]] = at;
      at = child;
    }
    nodes[at] = last;
    place[last] = at;
    place[least] = -1;
    return least;
  }
}
