import { count } from "./wording.js";

const MINUTE_MS = 60_000;
/** Two machines' clocks differ by this much without anybody caring. */
const TOLERATED_MINUTES = 5;

function ageOf(minutes: number): string {
  if (minutes < -TOLERATED_MINUTES) return "which is in the future by this machine's clock";
  if (minutes < 1) return "less than a minute ago";
  if (minutes < 120) return `${count(minutes, "minute")} ago`;
  const hours = Math.floor(minutes / 60);
  return `${hours < 48 ? count(hours, "hour") : count(Math.floor(hours / 24), "day")} ago`;
}

export const describeSnapshotAge = (takenAt: string, now: number): string =>
  `The facts are from a snapshot taken at ${takenAt}, ${ageOf(Math.floor((now - Date.parse(takenAt)) / MINUTE_MS))}.`;
