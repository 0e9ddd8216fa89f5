import { expect, test } from "vitest";
import { stringify } from "yaml";
import { parseConfig, planFleet } from "../../src/index.js";
import { networkOf, networks } from "../support/definitions.js";
import { NEWEST, startLab } from "../support/lab.js";
import { mockEngine } from "./mock-engine.js";

test.each(["3.5", "4.5"])("a network that an iSCSI bond of engine %s uses is not removed", async (release) => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  const bond = `<name>paths</name><networks><network id="${networkOf(lab, "storage")?.id}"/></networks>`;
  const listed = '<data_centers><data_center id="dc"><name>Default</name></data_center></data_centers>';
  // The simulator has no iSCSI bonds, so a scripted engine tells of them.
  const mock = await mockEngine(release, {
    "/datacenters": listed,
    "/datacenters/dc/iscsibonds": `<iscsi_bonds><iscsi_bond id="b">${bond}</iscsi_bond></iscsi_bonds>`,
  });
  const planRemoval = (name: string) =>
    lab.withEngine((engine) =>
      planFleet(parseConfig(stringify({ version: 1, ...networks({ [name]: "absent" }) }), "hostform.yaml"), {
        ...engine,
        readGuests: mock.engine.readGuests,
      }),
    );

  await expect(planRemoval("storage")).rejects.toThrow(/storage cannot be removed.*iSCSI bond paths/);
  expect((await planRemoval("backup")).summary.hazards).toEqual(["remove-network"]);
});
