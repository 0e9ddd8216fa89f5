export type Objection = string | false | undefined;

export const raised = (objections: readonly Objection[]): string[] =>
  objections.filter((one) => typeof one === "string");
