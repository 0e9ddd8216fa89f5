import { expect, test } from "vitest";
import type { Statistic } from "../../src/model/current.js";
import { line, renderRows } from "../../src/report/lines.js";
import { formatStatus } from "../../src/report/status.js";
import { table } from "../../src/report/table.js";
import { describeStatistic } from "../../src/report/units.js";
import { hostStatus, statusOf } from "./samples.js";

const gauge = (name: string, value: number | null, unit: string): Statistic => ({ name, value, unit, kind: "gauge" });

test("the fleet table gives the reason for each oddity", () => {
  const ailing = hostStatus("gs2", {
    status: "non_operational",
    statusDetail: "network_unreachable",
    markers: ["hostform-unsaved"],
    outOfSync: [{ network: "storage", mismatches: [] }],
  });
  expect(formatStatus(statusOf(hostStatus("gs1"), ailing))).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    HOST  STATUS           CLUSTER  ADDRESS          NETWORKS
    gs1   up               gluster  gs1.example.com  in sync
    gs2   non_operational  gluster  gs2.example.com  out of sync
      ! network_unreachable
      ! storage is out of sync
      ! an apply is running or did not finish (hostform-unsaved)

    2 hosts: 1 up, 1 non_operational.
    "
  `);
});

test("one host, with its tree of interfaces", () => {
  expect(formatStatus(statusOf(hostStatus("gs1")), { detail: true, width: 80 })).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    gs1
      Status            up
      Cluster           gluster
      Address           gs1.example.com
      Ports             agent 54321, SSH 22
      CPU               Xeon, 2 sockets, 8 cores per socket
      Memory            64 GiB
      OS                RHEL 8.9
      Running VMs       0
      SPM               no, priority 5
      Power management  disabled

      INTERFACE    KIND     LINK  SPEED      MTU   MAC
      bond0        bond     up    20 Gbit/s  9000  52:54:00:00:00:01
      │ mode=802.3ad miimon=100
      ├─ eth2      slave    up    10 Gbit/s  1500  52:54:00:00:00:01
      ├─ eth3      slave    down  -          1500  52:54:00:00:00:01
      └─ bond0.20  VLAN 20  up    10 Gbit/s  9000  52:54:00:00:00:01
           network storage
           IPv4 static 192.0.2.11/24
      eth0         NIC      up    10 Gbit/s  1500  52:54:00:00:00:01
        network ovirtmgmt
        IPv4 dhcp (no address)
    "
  `);
});

test("cores are not per socket when the engine counts no sockets", () => {
  const report = statusOf(hostStatus("gs1", { hardware: { cpuCores: 4 } }));
  expect(formatStatus(report, { detail: true })).toMatch(/CPU +4 cores$/m);
});

test("a host's traffic is that of its NICs, not of its bond and VLAN again", () => {
  const host = hostStatus("gs1", {
    statistics: [
      gauge("cpu.current.user", 10, "percent"),
      gauge("cpu.current.system", 2.5, "percent"),
      gauge("memory.used", 2 ** 30, "bytes"),
      gauge("memory.total", 2 ** 36, "bytes"),
    ],
  });
  const statistics = [gauge("data.current.rx", 125_000, "bytes_per_second"), gauge("errors.total.tx", 1, "none")];
  const interfaces = host.interfaces.map((device) => ({ ...device, statistics }));
  expect(formatStatus(statusOf({ ...host, interfaces }))).toContain(
    "gs1   12.5%  1 GiB / 64 GiB  3 Mbit/s  -         3\n",
  );
});

test.each([
  [gauge("memory.free", 1536 * 2 ** 20, "bytes"), "1.5 GiB"],
  [gauge("memory.free", 2 ** 20 - 1, "bytes"), "1 MiB"],
  [gauge("data.current.rx", 125_000_000, "bytes_per_second"), "1 Gbit/s"],
  [gauge("cpu.load.avg.5m", 0.25, "percent"), "0.25"],
  [gauge("boot.time", 1_700_000_000, "none"), "2023-11-14T22:13:20Z"],
  [gauge("memory.free", null, "bytes"), "-"],
])("%j reads %s", (statistic, text) => {
  expect(describeStatistic(statistic)).toBe(text);
});

test("columns and wrapping count a wide character as two", () => {
  const rows = [{ cells: ["主机一", "up"] }, { cells: ["gs1", "up"] }];
  expect(renderRows(table(["HOST", "STATUS"], rows))).toEqual(["HOST    STATUS", "主机一  up", "gs1     up"]);
  expect(renderRows([line("", "主机主机主机 主机主机主机")], { width: 20 })).toHaveLength(2);
});
