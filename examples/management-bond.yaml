# Moves the management network from eth0 onto a bond, one host at a time.
# The engine rolls a host back if it cannot reach it afterwards, and the run stops there.
version: 1

allow: [management-network]

profiles:
  bonded:
    # Other bonds and networks of these hosts stay as they are.
    unlisted: keep
    bonds:
      bond1: { slaves: [eth0, eth1], mode: active-backup, options: { primary: eth0, miimon: 100 } }
    networks:
      # No ipv4 is written, so each host keeps its own setting.
      ovirtmgmt: { interface: bond1 }

hosts:
  node1: { profile: bonded }
  node2: { profile: bonded }
