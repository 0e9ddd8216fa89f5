# The per-NIC calls of the Storage Console's manual, in place of one setupnetworks call.
# Only engine 3.4 can create a bond this way: hostform simulator --engine 3.4
version: 1

engine:
  networkCalls: per-nic

# These calls set an address only while the host is in maintenance. The plan brings it up again.
allow: [maintenance]

hosts:
  node1:
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad }
    networks:
      ovirtmgmt: { interface: eth0 }
      backup: { interface: bond0, ipv4: 198.51.100.11/24 }
      migration: { interface: eth1, ipv4: 203.0.113.11/24 }
