/** The simulator against transcripts of running engines. */
import { describe, expect, test } from "vitest";
import { EXCEPTIONS, exceptionFor } from "./replay/exceptions.js";
import { replay } from "./replay/replay.js";
import { SCENES as FIRST_SCENES } from "./replay/scenes.js";
import { V3_SCENES } from "./replay/scenes-3.6.js";
import { V4_SCENES } from "./replay/scenes-4.5.js";
import { DATA, transcriptNames } from "./replay/transcript.js";

const SCENES = [...FIRST_SCENES, ...V3_SCENES, ...V4_SCENES];

describe.skipIf(DATA === "")("transcripts of running engines", () => {
  const used = new Set<unknown>();
  let scenesRun = 0;

  test.each(SCENES)(
    "$transcript gets the answers of engine $engine",
    async (scene) => {
      const { replayed, differences } = await replay(scene);
      for (const difference of differences) used.add(exceptionFor(scene.transcript, difference));
      scenesRun += 1;
      expect(replayed).toBeGreaterThan(0);
      const unexcused = differences.filter((difference) => !exceptionFor(scene.transcript, difference));
      expect(unexcused.map((each) => `${each.exchange} ${each.fact}: ${each.simulator}, not ${each.engine}`)).toEqual(
        [],
      );
    },
    60_000,
  );

  test("every exception is needed", ({ skip }) => {
    skip(scenesRun < SCENES.length, "Not every transcript was replayed.");
    expect(EXCEPTIONS.filter((exception) => !used.has(exception))).toEqual([]);
  });

  test("every transcript of the first recording is replayed", () => {
    const known = SCENES.map(({ transcript }) => transcript);
    expect(transcriptNames().filter((name) => !known.includes(name))).toEqual([]);
  });
});
