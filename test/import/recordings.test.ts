import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { engineData, indexOf, readData, recordings, startReplay } from "../support/replay.js";
import { importedFrom } from "./round-trip.js";

describe.skipIf(!engineData)("a recorded engine", () => {
  test("is there to be imported", () => expect(recordings).not.toEqual([]));

  test.each(recordings)("%s imports every host and plans empty", async (recording) => {
    const replay = await startReplay(recording);
    try {
      const text = await importedFrom(replay);
      const listed = readData(recording, indexOf(recording).responses.hosts ?? "").match(/^ {4}<host /gm) ?? [];
      const { hosts } = parseConfig(text).desired;
      expect(hosts).toHaveLength(listed.length);
      expect(hosts.filter((host) => !host.networks)).toEqual([]);
    } finally {
      await replay.close();
    }
  });
});
