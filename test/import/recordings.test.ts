import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { engineData, indexOf, readData, recordings, startReplay } from "../support/replay.js";
import { importedFrom } from "./round-trip.js";

describe.skipIf(!engineData)("a recorded engine", () => {
  test("is there to be imported", () => expect(recordings).not.toEqual([]));

  test.each(recordings)("%s imports every installed host and plans empty", async (recording) => {
    const replay = await startReplay(recording);
    try {
      const text = await importedFrom(replay);
      const hostsXml = readData(recording, indexOf(recording).responses.hosts ?? "");
      const listed = hostsXml.match(/^ {4}<host .*?^ {4}<\/host>/gms) ?? [];
      // A host that is being installed has no layout to declare yet.
      const installed = listed.filter((host) => !host.includes("<state>installing</state>"));
      const { hosts } = parseConfig(text).desired;
      expect(hosts).toHaveLength(installed.length);
      expect(hosts.filter((host) => !host.networks)).toEqual([]);
    } finally {
      await replay.close();
    }
  });
});
