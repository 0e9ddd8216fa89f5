# A bond that carries the storage network. bond-removed.yaml takes both away again.
version: 1

hosts:
  node1:
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100 } }
    networks:
      ovirtmgmt: { interface: eth0 }
      # Its VLAN tag and MTU come from the logical network, in the engine.
      storage: { interface: bond0, ipv4: 192.0.2.11/24 }
