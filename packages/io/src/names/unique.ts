/** Hands out names that are not taken, by numbering a name that is. */
export class UniqueNames {
  private readonly taken: Set<string>;
  private readonly lastNumber = new Map<string, number>();

  constructor(
    taken: Iterable<string>,
    private readonly separator: string,
  ) {
    this.taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    let number = this.lastNumber.get(wanted) ?? 0;
    while (this.taken.has(name)) name = `${wanted}${this.separator}${++number}`;
    if (number > 0) this.lastNumber.set(wanted, number);
    this.taken.add(name);
    return name;
  }
}
