/** Unlike `encodeURIComponent` alone, it does not throw on half a surrogate pair. */
export const percentEncode = (text: string): string => encodeURIComponent(Buffer.from(text).toString());

/** Empty, or `?` and the parameters that have a value. */
export function queryString(parameters: Readonly<Record<string, string | number | boolean | undefined>>): string {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${percentEncode(String(value)).replaceAll("%2C", ",")}`,
  );
  return pairs.length ? `?${pairs.join("&")}` : "";
}
