/**
 * zstddec loads its WebAssembly through `fetch` if there is one. That takes 70 ms, and detaches a buffer, after which
 * V8 checks every typed array on every access.
 */
export function withoutFetch<T>(start: () => T): T {
  const property = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  Reflect.deleteProperty(globalThis, 'fetch');
  try {
    return start();
  } finally {
    if (property) Object.defineProperty(globalThis, 'fetch', property);
  }
}
