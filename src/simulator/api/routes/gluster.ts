/** Gluster volumes and their bricks, which can only be read. */
import { brickName, isBrickUp, volumeType } from "../../core/gluster.js";
import type { Brick, Volume } from "../../core/model.js";
import type { Fields } from "../../xml/write.js";
import { type Call, itemOf, type Routes, versionOf } from "../call.js";
import { links, options, reference, resource, status, when } from "../render/common.js";
import { clusterOf } from "./clusters.js";
import { collectionPath, readable } from "./collection.js";

const volumeOf = (call: Call): Volume => itemOf(call, 1, clusterOf(call).volumes);

const bricksRel = (api: 3 | 4): string => (api === 3 ? "bricks" : "glusterbricks");

const renderVolume = (call: Call, volume: Volume): Fields =>
  resource(call, `clusters/${volume.cluster.id}/glustervolumes`, volume.id, {
    name: volume.name,
    link: links(call, `clusters/${volume.cluster.id}/glustervolumes/${volume.id}`, [bricksRel(call.api)]),
    cluster: reference(call, "clusters", volume.cluster.id),
    volume_type: volumeType(volume),
    replica_count: volume.replica,
    stripe_count: 0,
    ...when(versionOf(call) >= 3.6, { disperse_count: volume.disperse, redundancy_count: volume.redundancy }),
    options: options(call, volume.options),
    status: status(call, volume.started ? "up" : "down"),
  });

function renderBrick(call: Call, brick: Brick): Fields {
  const volume = volumeOf(call);
  const { host } = brick;
  return resource(call, collectionPath(call), brick.id, {
    name: brickName(volume, brick),
    gluster_volume: reference(call, `clusters/${volume.cluster.id}/glustervolumes`, volume.id),
    server_id: host.id,
    brick_dir: brick.directory,
    status: status(call, isBrickUp(volume, brick) ? "up" : "down"),
  });
}

export const glusterRoutes = (api: 3 | 4): Routes => ({
  ...readable({
    path: "clusters/*/glustervolumes",
    item: "gluster_volume",
    items: (call) => clusterOf(call).volumes,
    render: renderVolume,
  }),
  ...readable({
    path: `clusters/*/glustervolumes/*/${bricksRel(api)}`,
    item: "brick",
    items: (call) => volumeOf(call).bricks,
    render: renderBrick,
  }),
});
