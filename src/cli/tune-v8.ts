/** For commands that read a whole fleet. The library leaves its host process as it is. */
export async function tuneV8(): Promise<void> {
  const { setFlagsFromString } = await import("node:v8");
  // It would optimise undici's WebAssembly parser in the background, at more cost than a whole run can win back.
  setFlagsFromString("--no-wasm-tier-up --no-wasm-dynamic-tiering");
  // It would let the garbage of a large fleet grow to several times the live heap.
  setFlagsFromString("--heap-growing-percent=50");
}
