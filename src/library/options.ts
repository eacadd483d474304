// The options that a program gives.

/** A plain copy, which can be spread: it has the inherited options too, and the getters and methods of a class. */
export function plainOptions<T extends object>(given: T): T {
  const plain: Record<string, unknown> = {};
  for (let layer = given; layer && layer !== Object.prototype; layer = Object.getPrototypeOf(layer)) {
    for (const name of Object.getOwnPropertyNames(layer)) {
      const value: unknown = Reflect.get(given, name);
      plain[name] = typeof value === 'function' ? value.bind(given) : value;
    }
  }
  return plain as T;
}
